using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Emulator.Router.Runtime;

namespace Emulator.Daemon.Records;

/// <summary>The two spellings of a record: that of a configuration file, and that of the API.</summary>
internal static class Dialect
{
    /// <summary><c>"holdOffMs": 10</c>. A bandwidth is in bit/s, and may also be given as <c>"10M"</c>.</summary>
    public static JsonSerializerOptions Json { get; } = JsonFor(RecordContext.Default);

    /// <summary><c>hold-off: 10ms</c>. A key that has its default value is left out.</summary>
    public static JsonSerializerOptions Yaml { get; } = Options(RecordContext.Default, Converters.Yaml, SpellAsYaml);

    public static string Word(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    public static JsonSerializerOptions JsonFor(IJsonTypeInfoResolver records) => Options(records, Converters.Json, SpellAsJson);

    public static PropertyInfo Member(this JsonPropertyInfo property) => (PropertyInfo)property.AttributeProvider!;

    private static JsonSerializerOptions Options(
        IJsonTypeInfoResolver records,
        JsonConverter[] converters,
        Action<JsonTypeInfo> spell
    )
    {
        var options = new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            NumberHandling = JsonNumberHandling.AllowReadingFromString | JsonNumberHandling.AllowNamedFloatingPointLiterals,
            TypeInfoResolver = records.WithAddedModifier(KeepDefaults).WithAddedModifier(spell),
        };
        Array.ForEach(converters, options.Converters.Add);
        options.MakeReadOnly();
        return options;
    }

    /// <summary>
    /// The generated code zeroes an init-only property whose key is absent, and so loses its default. Here a record is made
    /// first, and then given the keys that are present. Computed properties are no keys.
    /// </summary>
    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = "The generated code constructs these structs.")]
    private static void KeepDefaults(JsonTypeInfo record)
    {
        if (
            record.Kind != JsonTypeInfoKind.Object
            || record.Type.IsAbstract
            || Nullable.GetUnderlyingType(record.Type) is not null
        )
        {
            return;
        }

        var constructor = record.ConstructorAttributeProvider as ConstructorInfo;
        var parameters = constructor?.GetParameters() ?? [];
        var arguments = Array.ConvertAll(parameters, each => each.HasDefaultValue ? each.DefaultValue : null);
        record.CreateObject = () => constructor?.Invoke(arguments) ?? RuntimeHelpers.GetUninitializedObject(record.Type);
        foreach (var property in record.Properties.ToList())
        {
            if (property.Set is null)
            {
                record.Properties.Remove(property);
                continue;
            }

            var parameter = Array.Find(parameters, each => each.Name == property.Member().Name);
            property.Set = property.Member().SetValue;
            property.Order = parameter?.Position ?? int.MaxValue;
            property.IsRequired = !property.IsSetNullable && (parameter is { HasDefaultValue: false } || record.Type.IsValueType);
        }
    }

    private static void SpellAsJson(JsonTypeInfo record)
    {
        foreach (var time in record.Properties.Where(each => typeof(TimeSpan?).IsAssignableFrom(each.PropertyType)))
        {
            time.Name += "Ms";
        }

        if (record.Type == typeof(RouterEvent))
        {
            record.PolymorphismOptions = new() { TypeDiscriminatorPropertyName = "type" };
            var listed = typeof(RecordContext).GetProperties().SelectMany(each => each.PropertyType.GenericTypeArguments);
            foreach (var kind in listed.Where(type => type.IsSubclassOf(record.Type)))
            {
                record.PolymorphismOptions.DerivedTypes.Add(new(kind, Word(kind.Name)));
            }
        }
    }

    private static void SpellAsYaml(JsonTypeInfo record)
    {
        foreach (var property in record.Properties)
        {
            property.Name = Word(property.Name);
            property.ShouldSerialize = (_, value) =>
                property.IsRequired || !AreSame(value, property.Get!(record.CreateObject!()));
        }

        static bool AreSame(object? value, object? usual) =>
            Equals(value, usual) || (value, usual) is (ICollection { Count: 0 }, ICollection { Count: 0 });
    }
}

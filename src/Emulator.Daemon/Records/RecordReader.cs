using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Emulator.Labs.Documents;
using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Daemon.Records;

/// <summary>
/// Reads what a person wrote: a configuration, or a request's body. The serialiser would stop at the first mistake, and knows
/// no line of YAML, so this walks its contracts and reports every mistake with its line and its fix.
/// </summary>
internal sealed class RecordReader(JsonSerializerOptions dialect, Problems problems)
{
    public static Item ParseJson(ReadOnlyMemory<byte> json, Problems problems)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return ItemOf(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw problems.Fatal(0, $"This is not valid JSON: {error.Message}", "");
        }
    }

    /// <summary>Takes a record's keys out of a map, and leaves the other keys to the caller.</summary>
    /// <param name="given">Members that the caller has read, or that the document has no say in.</param>
    public T Take<T>(Fields fields, params (string Member, object? Value)[] given) =>
        (T)Take(Contract(typeof(T)), fields, given.ToDictionary());

    /// <summary>After an error, the result is a stand-in.</summary>
    public T? Read<T>(Item? item, string key) =>
        item is not null && Read(Contract(typeof(T)), item, key) is T value ? value : default;

    private static Item ItemOf(JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.Object => new MapItem(
                0,
                [.. element.EnumerateObject().Select(entry => (new Scalar(0, entry.Name, Quoted: true), ItemOf(entry.Value)))]
            ),
            JsonValueKind.Array => new ListItem(0, [.. element.EnumerateArray().Select(ItemOf)]),
            JsonValueKind.String => new Scalar(0, element.GetString()!, Quoted: true),
            _ => new Scalar(0, element.GetRawText()),
        };

    private static object? Parse(string text, JsonTypeInfo type)
    {
        try
        {
            return JsonValue.Create(text).Deserialize(type);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private JsonTypeInfo Contract(Type type) => dialect.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);

    private object Take(JsonTypeInfo type, Fields fields, Dictionary<string, object?> given)
    {
        var record = type.CreateObject!();
        foreach (var property in type.Properties)
        {
            if (!given.TryGetValue(property.Member().Name, out var value))
            {
                value = Take(property, fields);
            }

            if (value is not null)
            {
                property.Set!(record, value);
            }
        }

        return record;
    }

    private object? Take(JsonPropertyInfo property, Fields fields)
    {
        var type = Contract(property.PropertyType);

        // An object that only a program can supply, such as its own scheme, has no key.
        if (type is { Kind: JsonTypeInfoKind.Object, CreateObject: null } || type.Type.IsSubclassOf(typeof(Delegate)))
        {
            return null;
        }

        var key = Fields.Normal(property.Name);
        var item = property.IsRequired ? fields.Require(key, Converters.Expects(type.Type, dialect)) : fields[key];
        if (item is null && property.IsRequired && problems.Errors.Count == 0)
        {
            problems.Error(fields.Line, "An entry is empty.", "Fill it in, or remove it.");
        }

        return item is null ? null : Read(type, item, property.Name);
    }

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The generated code has a list of each element type.")]
    private object? Read(JsonTypeInfo type, Item item, string key)
    {
        switch (type.Kind)
        {
            case JsonTypeInfoKind.Object:
                var fields = new Fields(item, $"'{key}'", problems);
                var record = Take(type, fields, []);
                fields.RefuseOthers();
                return record;
            case JsonTypeInfoKind.Enumerable:
                var items = (item as ListItem)?.Items ?? [item];
                var list = Array.CreateInstance(type.ElementType!, items.Count);
                foreach (var (index, each) in items.Index())
                {
                    list.SetValue(Read(Contract(type.ElementType!), each, key), index);
                }

                return list;
            default:
                var expects = Converters.Expects(type.Type, dialect);
                var kind = new ValueKind<object?>(expects, (text, out value) => (value = Parse(text, type)) is not null, _ => "");
                return Fields.Read(item, key, kind, problems, out var parsed) ? parsed : null;
        }
    }
}

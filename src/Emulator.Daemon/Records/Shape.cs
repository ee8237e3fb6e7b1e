using System.Collections;
using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Emulator.Router;

namespace Emulator.Daemon.Records;

/// <param name="Parameter">Its place in the constructor; null for a property that is set afterwards.</param>
internal sealed record Member(PropertyInfo Property, ParameterInfo? Parameter)
{
    public string Name => Property.Name;

    public Type Type => Property.PropertyType;

    public bool IsRequired { get; } =
        Parameter is { HasDefaultValue: false }
        && new NullabilityInfoContext().Create(Parameter).WriteState != NullabilityState.Nullable;
}

/// <summary>
/// The stored properties of a record, found by reflection: a new setting, tunnel field or event needs no code here. All
/// reflection of the daemon is in this class.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2026", Justification = Rooted)]
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Rooted)]
[UnconditionalSuppressMessage("Trimming", "IL2077", Justification = Rooted)]
[UnconditionalSuppressMessage("AOT", "IL3050", Justification = "A daemon reads no maps, and only arrays that it also uses.")]
internal sealed class Shape
{
    /// <summary>The key that says which kind of event a map is.</summary>
    public const string KindKey = "type";

    private const string Rooted = "The project file roots the assemblies that hold the records.";

    private static readonly ConcurrentDictionary<Type, Shape> Known = new();

    private readonly Type type;
    private readonly ConstructorInfo? constructor;

    private Shape(Type type)
    {
        this.type = type;
        constructor = type.GetConstructors().MaxBy(each => each.GetParameters().Length);
        var parameters = (constructor?.GetParameters() ?? []).ToDictionary(parameter => parameter.Name!);
        Members =
        [
            .. type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .Where(property => property.SetMethod?.IsPublic == true)
                .Select(property => new Member(property, parameters.GetValueOrDefault(property.Name)))
                .OrderBy(member => member.Parameter?.Position ?? int.MaxValue),
        ];
    }

    public IReadOnlyList<Member> Members { get; }

    public static Shape Of(Type type) => Known.GetOrAdd(type, static type => new Shape(type));

    /// <summary>The records that derive from an abstract one, by their names in lower case with hyphens.</summary>
    public static Dictionary<string, Type> KindsOf(Type family) =>
        new[] { typeof(RouterEvent).Assembly, typeof(Shape).Assembly }
            .SelectMany(assembly => assembly.GetTypes())
            .Where(type => !type.IsAbstract && type.IsSubclassOf(family))
            .ToDictionary(type => Dialect.Word(type.Name));

    /// <summary>Null unless the type is an array, or an interface that an array has.</summary>
    public static Type? ElementOf(Type type) =>
        type.IsArray ? type.GetElementType()
        : type is { IsInterface: true, GenericTypeArguments: [var only] } ? only
        : null;

    public static Array NewList(Type element, int length) => Array.CreateInstance(element, length);

    /// <summary>Null unless the type is a read-only dictionary.</summary>
    public static IDictionary? NewMap(Type type) =>
        type is { IsInterface: true, GenericTypeArguments: [_, _] arguments }
            ? (IDictionary?)Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(arguments))
            : null;

    /// <summary>Members that have no value keep their default.</summary>
    public object Create(IReadOnlyDictionary<string, object?> values)
    {
        var record = constructor?.Invoke([
            .. constructor
                .GetParameters()
                .Select(parameter =>
                    values.TryGetValue(parameter.Name!, out var value) ? value
                    : parameter.HasDefaultValue ? parameter.DefaultValue
                    : null
                ),
        ])
            ?? Activator.CreateInstance(type)!;
        foreach (var member in Members.Where(member => member.Parameter is null && values.ContainsKey(member.Name)))
        {
            member.Property.SetValue(record, values[member.Name]);
        }

        return record;
    }
}

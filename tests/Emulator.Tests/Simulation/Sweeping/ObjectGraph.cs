using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Reflection;

namespace Emulator.Tests.Simulation.Sweeping;

/// <summary>Walks all objects that can be reached from one, with no knowledge of what a copy shares.</summary>
internal static class ObjectGraph
{
    private const BindingFlags Own =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<Type, FieldInfo[]> Known = [];

    public static FieldInfo[] Fields(Type type) =>
        Known.GetOrAdd(type, _ => [.. type.GetFields(Own), .. type.BaseType is { } parent ? Fields(parent) : []]);

    /// <summary>Each object, with the field of ours through which it was first reached.</summary>
    public static Dictionary<object, string> From(object root)
    {
        var found = new Dictionary<object, string>(ReferenceEqualityComparer.Instance) { [root] = "the root" };
        for (Queue<object> open = new([root]); open.TryDequeue(out var owner); )
        {
            foreach (var (field, value) in Contents(owner))
            {
                if (value is not (null or ValueType or string or MemberInfo) && found.TryAdd(value, field ?? found[owner]))
                {
                    open.Enqueue(value);
                }
            }
        }

        return found;
    }

    /// <summary>An object's numbers and references, with structs opened. The name is null unless the field is ours.</summary>
    public static IEnumerable<(string? Field, object? Value)> Contents(object owner) =>
        owner switch
        {
            Delegate callback => callback.GetInvocationList().SelectMany(each => Opened(null, each.Target)),
            byte[] bytes => [(null, XxHash64.HashToUInt64(bytes))],
            Array array => array.Cast<object?>().SelectMany(each => Opened(null, each)),
            _ => Fields(owner.GetType()).SelectMany(field => Opened(NameOf(field), field.GetValue(owner))),
        };

    public static bool IsOurs(Type type) => type.Namespace?.StartsWith("Emulator", StringComparison.Ordinal) == true;

    public static string? NameOf(FieldInfo field) =>
        IsOurs(field.DeclaringType!) ? $"{field.DeclaringType!.Name}.{field.Name.TrimStart('<').Split('>')[0]}" : null;

    private static IEnumerable<(string? Field, object? Value)> Opened(string? field, object? value) =>
        value is ValueType and not Enum && !value.GetType().IsPrimitive
            ? Contents(value).Select(inner => (inner.Field ?? field, inner.Value))
            : [(field, value)];
}

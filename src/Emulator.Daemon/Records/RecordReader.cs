using System.Collections.Concurrent;
using Emulator.Labs.Keys;
using Emulator.Labs.Reading;
using Emulator.Model;

namespace Emulator.Daemon.Records;

/// <summary>Builds records from a document, and reports what does not fit with its line.</summary>
internal sealed class RecordReader(Dialect dialect, Problems problems)
{
    private static readonly ConcurrentDictionary<Type, Dictionary<string, Type>> Families = new();

    /// <summary>Takes a record's keys out of a map, and leaves the other keys to the caller.</summary>
    /// <param name="given">Members that the caller has read, or that the document has no say in.</param>
    public T Take<T>(Fields fields, params (string Member, object? Value)[] given) =>
        (T)Take(typeof(T), fields, given.ToDictionary());

    /// <summary>After an error, the result is a stand-in.</summary>
    public T? Read<T>(Item? item, string key) => item is not null && Read(typeof(T), item, key) is T value ? value : default;

    private object Take(Type type, Fields fields, Dictionary<string, object?> values)
    {
        var shape = Shape.Of(type);
        foreach (var member in shape.Members.Where(member => !values.ContainsKey(member.Name)))
        {
            var key = dialect.Key(member.Name, member.Type);
            var item = member.IsRequired
                ? fields.Require(Fields.Normal(key), dialect.FormOf(member.Type)?.Expects ?? "…")
                : fields[Fields.Normal(key)];
            if (item is null && member.IsRequired && problems.Errors.Count == 0)
            {
                problems.Error(fields.Line, "An entry is empty.", "Fill it in, or remove it.");
            }

            if (item is not null && Read(member.Type, item, key) is { } value)
            {
                values[member.Name] = value;
            }
        }

        return shape.Create(values);
    }

    private object? Read(Type type, Item item, string key)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (dialect.FormOf(type) is { } form)
        {
            var kind = new ValueKind<object?>(form.Expects, (text, out value) => (value = form.Parse(text)) is not null, _ => "");
            return Fields.Read(item, key, kind, problems, out var parsed) ? parsed : null;
        }

        if (Shape.ElementOf(type) is { } element)
        {
            var items = (item as ListItem)?.Items ?? [item];
            var list = Shape.NewList(element, items.Count);
            foreach (var (index, each) in items.Index())
            {
                var mayLack = each is Scalar { IsEmpty: true } && dialect == Dialect.Json && !element.IsValueType;
                list.SetValue(mayLack ? null : Read(element, each, key), index);
            }

            return list;
        }

        if (Shape.NewMap(type) is { } map)
        {
            foreach (var (name, value) in (item as MapItem)?.Entries ?? [])
            {
                if (Read(type.GenericTypeArguments[0], name, key) is { } known)
                {
                    map[known] = Read(type.GenericTypeArguments[1], value, key);
                }
            }

            return map;
        }

        var fields = new Fields(item, $"'{key}'", problems);
        var record = (type.IsAbstract ? KindOf(type, fields) : type) is { } concrete ? Take(concrete, fields, []) : null;
        fields.RefuseOthers();
        return record;
    }

    private Type? KindOf(Type family, Fields fields)
    {
        var (kinds, name) = (Families.GetOrAdd(family, Shape.KindsOf), fields.Text(Shape.KindKey) ?? "");
        if (!kinds.TryGetValue(name, out var kind))
        {
            problems.Error(fields.Line, $"There is no type '{name}'.", Spelling.Suggest(name, kinds.Keys));
        }

        return kind;
    }
}

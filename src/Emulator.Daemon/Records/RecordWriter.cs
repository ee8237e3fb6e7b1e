using System.Collections;
using Emulator.Labs.Reading;

namespace Emulator.Daemon.Records;

/// <summary>Turns records into a document that <see cref="RecordReader"/> reads back.</summary>
internal static class RecordWriter
{
    public static Item Write(object? value, Dialect dialect) =>
        value switch
        {
            null => new Scalar(0, "null"),
            _ when dialect.FormOf(value.GetType()) is { } form => new Scalar(
                0,
                form.Format(value),
                Quoted: form.IsText
                    || value
                        is float.NaN
                            or float.PositiveInfinity
                            or float.NegativeInfinity
                            or double.NaN
                            or double.PositiveInfinity
                            or double.NegativeInfinity
            ),
            IDictionary map => new MapItem(
                0,
                [.. map.Keys.Cast<object>().Select(key => ((Scalar)Write(key, dialect), Write(map[key], dialect)))]
            ),
            IEnumerable list => new ListItem(0, [.. list.Cast<object?>().Select(each => Write(each, dialect))]),
            _ => new MapItem(0, [.. Entries(value, dialect)]),
        };

    /// <summary>A record's keys. A configuration leaves out those that have their default.</summary>
    public static IEnumerable<(Scalar Key, Item Value)> Entries(object record, Dialect dialect, params string[] except)
    {
        var (type, shape) = (record.GetType(), Shape.Of(record.GetType()));
        var usual =
            dialect == Dialect.Yaml
                ? shape.Create(
                    shape
                        .Members.Where(member => member.IsRequired)
                        .ToDictionary(member => member.Name, member => member.Property.GetValue(record))
                )
                : null;
        if (type.BaseType is { IsAbstract: true, IsValueType: false } family && family != typeof(ValueType))
        {
            yield return (new Scalar(0, Shape.KindKey), new Scalar(0, Dialect.Word(type.Name), Quoted: true));
        }

        foreach (var member in shape.Members.Where(member => !except.Contains(member.Name)))
        {
            var value = member.Property.GetValue(record);
            if (usual is null || member.IsRequired || !AreSame(value, member.Property.GetValue(usual)))
            {
                yield return (new Scalar(0, dialect.Key(member.Name, member.Type)), Write(value, dialect));
            }
        }
    }

    private static bool AreSame(object? value, object? usual) =>
        Equals(value, usual) || (value, usual) is (ICollection { Count: 0 }, ICollection { Count: 0 });
}

using Emulator.Labs.Documents;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>Reads what a file's edges say of their links, a column at a time.</summary>
internal sealed class EdgeValues(List<Entry> edges, Quantities numbers, Problems problems)
{
    /// <summary>IS-IS's largest (RFC 5305).</summary>
    private const int MostMetric = 16_777_215;

    /// <summary>A draft for each edge, whose ends are left to the caller.</summary>
    public List<LinkDraft> Read()
    {
        var capacities = Both(Columns.Capacity, numbers.Rates, "a capacity get the default, or are unlimited");
        var delays = Both(
            Columns.Delay,
            numbers.Delays,
            "a delay get the default, or one from their length or their ends' places"
        );
        var teMetrics = Both(Columns.TeMetric, cells => Metrics(cells, uint.MaxValue, isStated: true), null);
        var isStated = edges.Exists(edge => edge[Columns.Metric] is not null);
        var hasWeights = !isStated && edges.Exists(edge => edge[Columns.Weight] is not null);
        var metrics =
            isStated || hasWeights
                ? Both(
                    isStated ? Columns.Metric : Columns.Weight,
                    cells => Metrics(cells, MostMetric, isStated),
                    "a metric get the default, which is 1"
                )
                : teMetrics.ConvertAll(te =>
                    (
                        Forward: te.Forward is <= MostMetric ? te.Forward : null,
                        Reverse: te.Reverse is <= MostMetric ? te.Reverse : null
                    )
                );
        var installed = numbers.Rates([
            .. edges.Select(edge => edge["installed"] ?? (edge["linkspeedraw"] is { } zoo ? zoo with { Unit = "bit/s" } : null)),
        ]);
        var modules = SndlibModules.Read(edges, problems);
        return
        [
            .. edges.Select(
                (edge, i) =>
                    new LinkDraft(0, 0)
                    {
                        Name = Cells.Name(edge["name", "link", "linkname"], problems),
                        Capacity = capacities[i].Forward,
                        Installed = installed[i] > 0 ? installed[i] : null,
                        Modules = modules[i],
                        Delay = delays[i].Forward,
                        Length = numbers.Length(edge[Columns.Length]),
                        Metric = (int?)metrics[i].Forward,
                        TeMetric = teMetrics[i].Forward,
                        Affinities = Names(edge[Columns.Affinities]) is [_, ..] affinities ? affinities : null,
                        Srlgs = Names(edge[Columns.Srlgs]),
                        Reverse =
                            new DirectionDraft
                            {
                                Capacity = capacities[i].Reverse,
                                Delay = delays[i].Reverse,
                                Metric = (int?)metrics[i].Reverse,
                                TeMetric = teMetrics[i].Reverse,
                            }
                                is var reverse
                            && reverse != new DirectionDraft()
                                ? reverse
                                : null,
                        Keys = edge[Columns.LabKeys] is { } keys ? YamlTree.ParseWithin(keys.Text, keys.Line, problems) : null,
                        Order = numbers.Number(edge[Columns.Order]) ?? 0,
                    }
            ),
        ];
    }

    /// <summary>A column and its reverse are read as one, so that a bare number has the same unit in both.</summary>
    /// <param name="whenBlank">Completes "Links without …" where only some have a value.</param>
    private List<(T? Forward, T? Reverse)> Both<T>(string[] names, Func<IReadOnlyList<Cell?>, List<T?>> read, string? whenBlank)
        where T : struct
    {
        var reversed = Columns.Reversed(names);
        var errors = problems.Errors.Count;
        var values = read([.. edges.Select(edge => edge[names]), .. edges.Select(edge => edge[reversed])]);
        var forward = values[..edges.Count];
        if (
            whenBlank is not null
            && errors == problems.Errors.Count
            && forward.IndexOf(null) is >= 0 and var blank
            && values.Exists(value => value is not null)
        )
        {
            problems.Warn(edges[blank].Line, $"Links without {whenBlank}: {forward.Count(value => value is null)}.");
        }

        return [.. forward.Zip(values[edges.Count..])];
    }

    private List<string> Names(Cell? cell) =>
        cell is null
            ? []
            :
            [
                .. NameList
                    .Split(cell.Text)
                    .Select(name => Cells.Name(cell with { Text = name }, problems))
                    .OfType<string>()
                    .Distinct(),
            ];

    /// <summary>A weight may mean anything, so it is the metric only where all of its values can be one.</summary>
    private List<uint?> Metrics(IReadOnlyList<Cell?> cells, uint most, bool isStated)
    {
        var values = cells.Select(cell => (Cell: cell, Number: numbers.Number(cell))).ToList();
        if (
            values.Find(value => value.Number is { } number && (number < 1 || number > most || !double.IsInteger(number))).Cell
            is not { } bad
        )
        {
            return values.ConvertAll(value => (uint?)value.Number);
        }

        var fix = $"A metric is a whole number from 1 to {most}.";
        if (isStated)
        {
            problems.Error(bad.Line, $"'{bad.Key}' cannot be '{bad.Text}'.", fix);
        }
        else
        {
            problems.LeaveOut(bad.Line, $"'{bad.Key}' holds {bad.Text}, so it is not taken for the metric.", fix);
        }

        return values.ConvertAll(_ => (uint?)null);
    }
}

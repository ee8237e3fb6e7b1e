using System.Text.Json.Nodes;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Labs.Keys;
using Emulator.Protection.Paths;

namespace Emulator.Experiments.Results;

internal enum LoadClass
{
    None,

    /// <summary>The failures that the user named, together.</summary>
    Chosen,
    Single,
    LinkLink,
    LinkRouter,
    RouterRouter,
}

/// <param name="Loads">By arc, in bit/s.</param>
/// <param name="Overloaded">The arcs that were offered more than their capacity.</param>
internal sealed record LoadCase(LoadClass Class, string[] Targets, double[] Loads, TrafficLoss Loss, int[] Overloaded);

/// <summary>A row of Menth's tables 1 and 2.</summary>
/// <param name="Lost">The mean over its cases, as shares of all traffic.</param>
/// <param name="Capacity">In bit/s over all arcs: enough for this class and for those before it.</param>
/// <param name="RelativeBackup">That capacity over the least that carries the tunnels, less one.</param>
internal sealed record ClassSummary(
    LoadClass Class,
    int Cases,
    int Overloading,
    TrafficLoss Lost,
    double Capacity,
    double? RelativeBackup
);

/// <param name="Cases">The first has no failure.</param>
/// <param name="Capacities">By arc, in bit/s; infinite for an unlimited link.</param>
internal sealed record LoadResult(Lab Lab, IReadOnlyList<LoadCase> Cases, double[] Capacities)
{
    /// <summary>Why there are no cases, if the network never came to rest.</summary>
    public string? Unsettled { get; init; }

    public double Traffic => Math.Max(1, Lab.Tunnels.Sum(tunnel => (double)tunnel.Offered));

    /// <summary>Null where no link has a capacity.</summary>
    public double? Utilisation(LoadCase one) =>
        one.Loads.Zip(Capacities).Max(arc => double.IsFinite(arc.Second) ? arc.First / Math.Max(1, arc.Second) : (double?)null);

    public IEnumerable<ClassSummary> Classes()
    {
        var least = ShortestPaths.LeastCapacity(
            Lab.Network,
            Lab.Tunnels.Select(tunnel => tunnel with { Bandwidth = tunnel.Offered })
        );

        // Capacity that leaves a tunnel out cannot be set against the least that carries them all.
        var carriesAll = Cases is [{ Loss.NoPath: < 1 }, ..];
        var peaks = new double[Capacities.Length];
        foreach (var same in Cases.GroupBy(each => each.Class).OrderBy(same => same.Key))
        {
            peaks = [.. peaks.Select((peak, arc) => Math.Max(peak, same.Max(each => each.Loads[arc])))];
            var lost = new TrafficLoss(
                same.Average(each => each.Loss.Overload) / Traffic,
                same.Average(each => each.Loss.EndFailed) / Traffic,
                same.Average(each => each.Loss.NoPath) / Traffic
            );
            yield return new ClassSummary(
                same.Key,
                same.Count(),
                same.Count(each => each.Overloaded.Length > 0),
                lost,
                peaks.Sum(),
                least > 0 && carriesAll ? (peaks.Sum() / least) - 1 : null
            );
        }
    }

    /// <summary>Bandwidth is in Mbit/s, and losses are shares of all traffic.</summary>
    public JsonObject ToJson() =>
        new()
        {
            ["formatVersion"] = Json.FormatVersion,
            ["lab"] = Lab.Name,
            ["scheme"] = Lab.Settings.Protection.Scheme,
            ["seed"] = Lab.Seed,
            ["unsettled"] = Unsettled,
            ["links"] = Json.Strings(Lab.Network.Links.Select(link => link.Name)),
            ["classes"] = Json.Array(Classes(), summary => new JsonObject
            {
                ["class"] = ValueKinds.WordOf(summary.Class),
                ["cases"] = summary.Cases,
                ["overloading"] = summary.Overloading,
                ["lost"] = Lost(summary.Lost, of: 1),
                ["capacity"] = Json.Mega(summary.Capacity),
                ["relativeBackup"] = SearchJson.Rounded(summary.RelativeBackup),
            }),
            ["cases"] = Json.Array(Cases, each => new JsonObject
            {
                ["class"] = ValueKinds.WordOf(each.Class),
                ["targets"] = Json.Strings(each.Targets),
                ["utilisation"] = SearchJson.Rounded(Utilisation(each)),
                ["overloaded"] = Json.Strings(each.Overloaded.Select(arc => Lab.Network.LinkOf(arc).Name).Distinct()),
                ["lost"] = Lost(each.Loss, Traffic),
                ["loads"] =
                    each.Class > LoadClass.Single
                        ? null
                        : Json.Array(each.Loads.Chunk(2), link => Json.Array(link, load => Json.Mega(load))),
            }),
        };

    private static JsonObject Lost(TrafficLoss loss, double of) =>
        new()
        {
            ["overload"] = SearchJson.Rounded(loss.Overload / of),
            ["endFailed"] = SearchJson.Rounded(loss.EndFailed / of),
            ["noPath"] = SearchJson.Rounded(loss.NoPath / of),
        };
}

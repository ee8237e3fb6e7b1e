using System.Text.Json.Nodes;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Loads;
using Emulator.Protection.Recovery.Multipath;

namespace Emulator.Experiments.Results;

internal static class MultipathJson
{
    /// <summary>
    /// Gives a multipath's tunnel <c>paths</c> and <c>splits</c>, in place of <c>working</c> and <c>backup</c>.
    /// </summary>
    public static JsonObject WithMultipath(this JsonObject tunnel, Plan plan, Placement placement)
    {
        if (placement.LoadSharing is not { } multipath)
        {
            return tunnel;
        }

        var count = multipath.Paths.Length;
        Array.ForEach(["working", "backup", "backupBandwidth"], field => tunnel.Remove(field));
        tunnel["paths"] = Json.Array(multipath.Paths, path => PlanJson.Links(plan.Network, path));
        tunnel["splits"] = Map(multipath.ByPattern().Select(split => (LoadSharing.Digits(split.Pattern, count), split.Shares)));
        if (plan.Scheme is MultipathScheme { Kind: MultipathKind.FailureSpecific })
        {
            tunnel["failureSplits"] = Map(
                multipath
                    .Splits.Where(split => split.Pattern != LoadSharing.AllDown(count))
                    .SelectMany(split => split.Failures.Select(failure => ($"{failure}", split.Shares.ToArray())))
            );
        }

        if (multipath.Down != 0)
        {
            tunnel["down"] = LoadSharing.Digits(multipath.Down, count);
        }

        return tunnel;
    }

    /// <summary>Gives a link the metric that IP routing uses.</summary>
    public static JsonObject WithMetric(this JsonObject link, Plan plan, int index)
    {
        if (plan.Metrics is { } metrics)
        {
            link["metric"] = metrics[index];
        }

        return link;
    }

    private static JsonObject Map(IEnumerable<(string Key, double[] Shares)> functions) =>
        new(
            functions.Select(function =>
                KeyValuePair.Create(function.Key, (JsonNode?)Json.Array(function.Shares, share => Math.Round(share, 9)))
            )
        );
}

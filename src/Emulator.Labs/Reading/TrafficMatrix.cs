using Emulator.Labs.Documents;
using Emulator.Labs.Import;
using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Labs.Reading;

/// <summary>Tunnels that bring their own bandwidths: from a file, or by sharing out a total among all pairs of routers.</summary>
internal static class TrafficMatrix
{
    /// <summary>Null for any other pattern. A path counts from the folder of the file that names it.</summary>
    public static List<Tunnel>? TryRead(Scalar pattern, Network network, ColumnMap columns, Problems problems)
    {
        if (pattern.Text.Split(':', 2) is [var model, var rate] && model.ToLowerInvariant() is "uniform" or "gravity")
        {
            if (Units.ParseBandwidth(rate) is not (> 0 and var total))
            {
                problems.Error(pattern.Line, $"'{rate}' cannot be the total traffic.", $"Write {ValueKinds.Bandwidth.Expects}.");
                return [];
            }

            Limits.Check(0, 0, network.Routers.Count * (network.Routers.Count - 1), problems);
            return Share(network, total, model.Equals("uniform", StringComparison.OrdinalIgnoreCase) ? _ => 1 : Mass(network));
        }

        var file = problems.In(Neighbours.Named(problems, pattern.Text));
        if (pattern.Text == "full-mesh" || !File.Exists(file.Source))
        {
            return null;
        }

        var errors = problems.Errors.Count;
        var text = TextFile.Read(file);
        var tunnels = GraphImport.Tunnels(
            Repetita.TryReadDemands(text, network, file) ?? CsvNetworks.ReadTraffic(text, columns, file),
            network,
            file
        );
        if (tunnels.Count == 0 && problems.Errors.Count == errors)
        {
            file.Error(0, "The matrix holds no traffic.", "Give some pair of routers a bandwidth above zero.");
        }

        return tunnels;
    }

    /// <summary>A router attracts traffic by the capacity of its links or, where some have none, by their number.</summary>
    private static Func<int, double> Mass(Network network)
    {
        var isLimited = Enumerable.Range(0, network.ArcCount).All(arc => network.CapacityOf(arc) is not null);
        return router => network.Leaving(router).ToArray().Sum(arc => isLimited ? (double)network.CapacityOf(arc)!.Value : 1);
    }

    /// <summary>In whole kbit/s, and at least one.</summary>
    private static List<Tunnel> Share(Network network, long total, Func<int, double> massOf)
    {
        var masses = Enumerable.Range(0, network.Routers.Count).Select(massOf).ToList();
        var pairs = (
            from head in masses.Index()
            from tail in masses.Index()
            where head.Index != tail.Index && head.Item * tail.Item > 0
            select (From: head.Index, To: tail.Index, Weight: head.Item * tail.Item)
        ).ToList();
        var sum = pairs.Sum(pair => pair.Weight);
        var names = new UniqueNames();
        return pairs.ConvertAll(pair => new Tunnel(
            names.Take(Traffic.NameOf(network, pair.From, pair.To)),
            pair.From,
            pair.To,
            1000 * Math.Max(1, (long)Math.Round(total * pair.Weight / sum / 1000))
        ));
    }
}

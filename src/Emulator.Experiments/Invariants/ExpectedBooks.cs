using Emulator.Experiments.Running;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.TrafficEngineering;

namespace Emulator.Experiments.Invariants;

/// <summary>What one arc should have booked, computed from the tunnels' paths alone. Bandwidth is in bit/s.</summary>
internal sealed class ExpectedBooks
{
    public long Working { get; private set; }

    public long Dedicated { get; private set; }

    /// <summary>Those of the ingresses. Backups round parts of paths merge, so they cannot be counted.</summary>
    public int Lsps { get; private set; }

    /// <summary>What each failure adds to the arc's load, by the LSPs of the ingresses.</summary>
    public Dictionary<Failure, long> Row { get; } = [];

    /// <summary>What each failure switches to the arc by backups round parts of paths.</summary>
    public Dictionary<Failure, long> Diverted { get; } = [];

    /// <summary>The bandwidth of each such backup.</summary>
    public List<long> PartBackups { get; } = [];

    /// <summary>Whether some failure takes traffic of a spread tunnel off the arc.</summary>
    public bool HasFallingLoads { get; private set; }

    public long SpareOfIngresses => Dedicated + Row.Values.Append(0).Max();

    /// <summary>By arc.</summary>
    public static ExpectedBooks[] Of(RestingNetwork network)
    {
        ExpectedBooks[] arcs = [.. Enumerable.Range(0, network.Network.ArcCount).Select(_ => new ExpectedBooks())];
        foreach (var placement in network.Plan.Placements.Where(each => network.Plan.SchemeOf(each).Family.SignalsLsps))
        {
            if (placement.LoadSharing is { } sharing)
            {
                AddSpread(arcs, placement.Tunnel, sharing);
            }
            else if (placement.Working is { } working)
            {
                // A backup with part of the bandwidth keeps that part when it takes over, until a path has room for the whole.
                var bandwidth = WireBandwidth.AsSignalled(network.Tables.Head(placement.Tunnel)?.WorkingBandwidth ?? 0);
                working.Arcs.ToList().ForEach(arc => arcs[arc].AddLsp(bandwidth));
                AddBackups(arcs, network.Plan, placement);
            }
        }

        return arcs;
    }

    /// <summary>Menth's equation (3), for the paths that are up.</summary>
    private static void AddSpread(ExpectedBooks[] arcs, Tunnel tunnel, LoadSharing sharing)
    {
        foreach (var (index, path) in sharing.Paths.Index().Where(path => !LoadSharing.IsDown(sharing.Down, path.Index)))
        {
            var usual = LoadSharing.Carried(tunnel.Bandwidth, sharing.Splits[0].Shares[index]);
            foreach (var books in path.Arcs.Select(arc => arcs[arc]))
            {
                books.AddLsp(usual);
                foreach (var split in sharing.Splits)
                {
                    var change = sharing.Booked(tunnel, split, index) - usual;
                    books.HasFallingLoads |= change < 0;
                    split.Failures.ToList().ForEach(failure => Add(books.Row, failure, change));
                }
            }
        }
    }

    /// <summary>Liu's equation (21).</summary>
    private static void AddBackups(ExpectedBooks[] arcs, Plan plan, Placement placement)
    {
        var scheme = plan.SchemeOf(placement);
        var bandwidth = WireBandwidth.AsSignalled(placement.Tunnel.BackupBandwidth);
        var shares = scheme.Reservation != Reservation.Dedicated;
        foreach (var books in (placement.Backup?.Arcs ?? []).Select(arc => arcs[arc]))
        {
            books.AddLsp(working: 0);
            books.Dedicated += shares ? 0 : bandwidth;
        }

        foreach (var segment in placement.Segments)
        {
            segment.Backup.Arcs.ToList().ForEach(arc => arcs[arc].PartBackups.Add(segment.IsGuaranteed ? bandwidth : 0));
        }
        foreach (
            var backups in placement.Activations(plan.Failures).GroupBy(each => plan.Failures[each.Failure], each => each.Backup)
        )
        {
            // The traffic is on one of its backups at a time, so it counts once where they meet.
            var standby = backups.Any(backup => ReferenceEquals(backup, placement.Backup)) ? placement.Backup?.Arcs ?? [] : [];
            foreach (
                var arc in backups.SelectMany(backup => backup.Arcs).Distinct().Where(arc => shares || !standby.Contains(arc))
            )
            {
                Add(standby.Contains(arc) ? arcs[arc].Row : arcs[arc].Diverted, backups.Key, bandwidth);
            }
        }
    }

    private static void Add(Dictionary<Failure, long> row, Failure failure, long bandwidth) =>
        row[failure] = row.GetValueOrDefault(failure) + bandwidth;

    private void AddLsp(long working)
    {
        Working += working;
        Lsps++;
    }
}

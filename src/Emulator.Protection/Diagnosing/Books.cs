using Emulator.Model;
using Emulator.Protection.Loads;

namespace Emulator.Protection.Diagnosing;

/// <summary>
/// What each arc of a plan carries in each failure. A plan holds only each arc's totals, so the rest is worked out from its
/// paths. Spare capacity that sharing does not explain, such as that of a domain's intra-paths, is shared with nothing.
/// </summary>
internal sealed class Books
{
    private readonly Plan plan;
    private readonly FailureLoads loads;
    private readonly long[] unshared;

    public Books(Plan plan)
    {
        this.plan = plan;
        loads = new FailureLoads(plan.Failures);
        unshared = new long[Network.ArcCount];
        Down = plan.Down.SelectMany(failure => failure.Links).ToHashSet();

        foreach (var placement in plan.Placements)
        {
            Add(placement);
        }

        // The plan's own totals stand: routers round bandwidth down, and hold no spare capacity for a backup that is in use.
        for (var arc = 0; arc < Network.ArcCount; arc++)
        {
            foreach (ref var change in loads.Changes(arc))
            {
                change = Math.Min(change, plan.Spare[arc]);
            }

            loads.Working[arc] = plan.Working[arc];
            unshared[arc] = plan.Spare[arc] - loads.Spare(arc);
        }
    }

    public FailureSet Failures => plan.Failures;

    public Network Network => plan.Network;

    /// <summary>The links that are down.</summary>
    public IReadOnlySet<int> Down { get; }

    public bool IsWhole(Route route) => !route.Arcs.Any(arc => Down.Contains(Arc.Link(arc)));

    /// <summary>What an arc has left in its worst failure. It is negative when the arc is overbooked.</summary>
    public long Room(int arc) => RoomAtRest(arc) - loads.Spare(arc);

    /// <summary>What an arc has left while nothing has failed.</summary>
    public long RoomAtRest(int arc) => (Network.LimitOf(arc) ?? NetworkState.Unlimited) - loads.Working[arc] - unshared[arc];

    /// <summary>What an arc has left in the worst of some failures, of which there is at least one.</summary>
    public long Room(int arc, ReadOnlySpan<int> failures)
    {
        var changes = loads.Changes(arc);
        var worst = long.MinValue;
        foreach (var failure in failures)
        {
            worst = Math.Max(worst, changes[failure]);
        }

        return RoomAtRest(arc) - worst;
    }

    /// <summary>The spare capacity that an arc would need if it also had to take these changes of load.</summary>
    public long SpareBeside(int arc, IReadOnlyList<FailureLoads> others) =>
        unshared[arc]
        + Enumerable
            .Range(0, Failures.Count)
            .Select(k => loads.Changes(arc)[k] + others.Sum(other => other.Changes(arc)[k]))
            .Append(0)
            .Max();

    /// <summary>What an arc lacks for a tunnel's backup that these failures activate.</summary>
    public long LackForBackup(int arc, Placement placement, ReadOnlySpan<int> failures)
    {
        var scheme = plan.SchemeOf(placement);
        return Math.Max(
            0,
            placement.Tunnel.BackupBandwidth - (scheme.Reservation == Reservation.Dedicated ? Room(arc) : Room(arc, failures))
        );
    }

    /// <summary>The arcs that a placement would overbook. The books do not hold it.</summary>
    public List<Shortage> Shortages(Placement placement)
    {
        Add(placement);
        List<Shortage> found =
        [
            .. placement.Arcs.Distinct().Where(arc => Room(arc) < 0).Select(arc => new Shortage(arc, -Room(arc))),
        ];
        Remove(placement);
        return found;
    }

    public void Add(Placement placement) => Book(placement, sign: 1);

    public void Remove(Placement placement) => Book(placement, sign: -1);

    private void Book(Placement placement, int sign)
    {
        if (placement.LoadSharing is { } spread)
        {
            BookShares(spread, placement.Tunnel, sign);
            return;
        }

        foreach (var arc in placement.Working?.Arcs ?? [])
        {
            loads.Working[arc] += sign * placement.Tunnel.Bandwidth;
        }

        var schemes = plan.SchemesOf(placement);
        var sharing = placement;
        if (schemes[^1].Reservation == Reservation.Dedicated)
        {
            // A local scheme beside a dedicated standby still shares its own backups.
            var dedicated = schemes.Count == 1 ? placement : placement with { Segments = [] };
            foreach (var arc in dedicated.Backups.SelectMany(backup => backup.Arcs))
            {
                unshared[arc] += sign * placement.Tunnel.BackupBandwidth;
            }

            sharing = placement with { Backup = null, Segments = [.. placement.Segments.Except(dedicated.Segments)] };
        }

        foreach (var (arc, failure) in schemes[0].Rules().Cells(Failures, sharing))
        {
            loads.Changes(arc)[failure] += sign * placement.Tunnel.BackupBandwidth;
        }
    }

    private void BookShares(LoadSharing sharing, Tunnel tunnel, int sign)
    {
        foreach (var (index, path) in sharing.Paths.Index().Where(path => !LoadSharing.IsDown(sharing.Down, path.Index)))
        {
            var usual = LoadSharing.Carried(tunnel.Bandwidth, sharing.Splits[0].Shares[index]);
            foreach (var arc in path.Arcs)
            {
                loads.Working[arc] += sign * usual;
                foreach (var split in sharing.Splits)
                {
                    foreach (var failure in split.Failures)
                    {
                        loads.Changes(arc)[Failures.IndexOf(failure)] += sign * (sharing.Booked(tunnel, split, index) - usual);
                    }
                }
            }
        }
    }
}

using Emulator.Experiments.Running;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Inspection;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Experiments.Invariants;

/// <summary>At rest: each arc's books say what the tunnels on it need, computed here from their paths alone.</summary>
internal sealed class BookInvariants(LabSession session, NetworkSnapshot snapshot)
{
    private readonly Network network = session.Lab.Network;
    private readonly Plan plan = snapshot.Plan;

    private IEnumerable<(int Arc, PortSnapshot Port)> Ports =>
        Enumerable
            .Range(0, network.ArcCount)
            .Where(arc => snapshot.Routers[network.From(arc)] is not null)
            .Select(arc => (arc, snapshot.Routers[network.From(arc)]!.Ports[session.Addressing.Port(arc)]));

    public IEnumerable<string> Overbookings() =>
        Ports
            .Where(each => each.Port.Working + each.Port.Spare > network.LinkOf(each.Arc).Capacity)
            .Select(each =>
                $"{network.ArcName(each.Arc)} has {Units.Bandwidth(each.Port.Working + each.Port.Spare)} booked, more than its capacity."
            );

    public IEnumerable<string> WrongRows()
    {
        var needed = snapshot.IsEndToEnd && plan.Scheme.Reservation == Reservation.Shared ? Needed() : null;
        foreach (var (arc, port) in Ports)
        {
            IReadOnlyList<GCell>[] rows = [port.Row, .. port.Pools];
            var row = Sum(rows.SelectMany(cells => cells.Select(cell => (cell.Failure, cell.Bandwidth))));
            var summed = Sum(port.Fmt.SelectMany(entry => entry.Failures.Select(failure => (failure, entry.Bandwidth))));
            var dedicated = port.Fmt.Where(entry => entry.Failures.Length == 0).Sum(entry => entry.Bandwidth);
            if (Difference(row, summed) is { } unlisted)
            {
                yield return $"{network.ArcName(arc)}: its G row and the sum of its FMT differ for {unlisted}.";
            }
            else if (port.Spare != dedicated + rows.Sum(cells => cells.Select(cell => cell.Bandwidth).DefaultIfEmpty().Max()))
            {
                yield return $"{network.ArcName(arc)} reserves {Units.Bandwidth(port.Spare)}, which is not its row's maximum.";
            }
            else if (needed is not null && Difference(row, Sum(needed[arc])) is { } wrong)
            {
                yield return $"{network.ArcName(arc)}: its G row does not hold what the live backups need for {wrong}.";
            }
        }

        foreach (var (failure, arc, load) in SegmentLoads().Where(each => each.Load > plan.Spare[each.Arc] * (1 + 1e-6)))
        {
            yield return $"{network.ArcName(arc)} reserves {Units.Bandwidth(plan.Spare[arc])}, "
                + $"but the failure of {failure} would switch {Units.Bandwidth(load)} to it.";
        }
    }

    public IEnumerable<string> StaleBookings()
    {
        var working = plan
            .Placements.SelectMany(p => (p.Working?.Arcs ?? []).Select(arc => (arc, Bits: OnWire(p.Tunnel.Bandwidth))))
            .ToLookup(each => each.arc, each => each.Bits);
        var backups = plan.Placements.SelectMany(p => p.Backup?.Arcs ?? []).CountBy(arc => arc).ToDictionary();
        foreach (var (arc, port) in Ports)
        {
            var lsps = snapshot.Routers[network.From(arc)]!.Lsps.Count(lsp => lsp.OutPort == session.Addressing.Port(arc));
            if (
                snapshot.IsEndToEnd
                && (port.Working != working[arc].Sum() || lsps != working[arc].Count() + backups.GetValueOrDefault(arc))
            )
            {
                yield return $"{network.ArcName(arc)} holds {lsps} LSPs and {Units.Bandwidth(port.Working)} "
                    + "of working bandwidth, but the head-ends "
                    + $"have {working[arc].Count() + backups.GetValueOrDefault(arc)} and {Units.Bandwidth(working[arc].Sum())} on it.";
            }
            else if (lsps == 0 && port.Working + port.Spare > 0)
            {
                yield return $"{network.ArcName(arc)} has bandwidth booked, and no LSP.";
            }
        }
    }

    public static long OnWire(long bandwidth) => WireBandwidth.Bits(WireBandwidth.RoundedDown(bandwidth));

    private static Dictionary<FailureId, long> Sum(IEnumerable<(FailureId Failure, long Bandwidth)> needs) =>
        needs.AggregateBy(need => need.Failure, 0L, (sum, need) => sum + need.Bandwidth).ToDictionary();

    private static FailureId? Difference(Dictionary<FailureId, long> a, Dictionary<FailureId, long> b) =>
        a
            .Keys.Union(b.Keys)
            .Where(key => a.GetValueOrDefault(key) != b.GetValueOrDefault(key))
            .Select(key => (FailureId?)key)
            .FirstOrDefault();

    /// <summary>What each failure would switch to each arc, where backups go round pieces of their working paths.</summary>
    private IEnumerable<(Failure Failure, int Arc, long Load)> SegmentLoads() =>
        from placement in plan.Placements
        where placement is { Working: not null, Segments.Count: > 0 }
        from k in plan.Failures.Cutting(placement.Working!)
        from arc in BackupSegment.Recovering(placement.Working!, placement.Segments, plan.Failures[k])?.Backup.Arcs ?? []
        group placement.Tunnel.BackupBandwidth by (k, arc) into loads
        select (plan.Failures[loads.Key.k], loads.Key.arc, loads.Sum());

    /// <summary>Liu's equation (21), by arc.</summary>
    private ILookup<int, (FailureId, long)> Needed() =>
        (
            from placement in plan.Placements
            where placement is { Working: not null, Backup: not null }
            let activating = plan.Failures.Activating(placement.Working!, placement.Backup!)
            from arc in placement.Backup!.Arcs
            from failure in activating
            select (arc, Need: (session.Addressing.IdOf(plan.Failures[failure]), OnWire(placement.Tunnel.BackupBandwidth)))
        ).ToLookup(each => each.arc, each => each.Need);
}

using Emulator.Model;
using Emulator.Protection.Recovery.EndToEnd.Schemes;
using Emulator.Protection.Recovery.Segments;

namespace Emulator.Protection.Recovery.LocalRepair;

internal enum RepairMethod
{
    /// <summary>Facility backup: one tunnel round a link or router serves all LSPs that cross it (RFC 4090, 3.2).</summary>
    Bypass,

    /// <summary>One-to-one backup: each LSP has its own way from each hop towards its tail (RFC 4090, 3.1).</summary>
    Detour,
}

/// <summary>Fast reroute: every hop of a shortest working path has a backup for its own next link and router.</summary>
internal sealed class LocalRepairScheme(RepairMethod method) : IPiecewiseScheme
{
    public static SchemeEntry BypassEntry { get; } =
        new(
            "bypass",
            "Local repair: each hop keeps tunnels round its next link or router, common to all LSPs",
            "RFC 4090, 3.2",
            _ => new LocalRepairScheme(RepairMethod.Bypass)
        );

    public static SchemeEntry DetourEntry { get; } =
        new(
            "detour",
            "Local repair: each hop keeps a detour towards the tail for each LSP",
            "RFC 4090, 3.1",
            _ => new LocalRepairScheme(RepairMethod.Detour)
        );

    /// <summary>How a head-end chooses its path. It has no backup of its own to leave room for.</summary>
    public static IOnlineScheme WorkingPaths { get; } = new Unprotected();

    public string Name => (method == RepairMethod.Bypass ? BypassEntry : DetourEntry).Name;

    public RepairMethod Method => method;

    public Reservation Reservation => Reservation.Shared;

    public Plan Plan(PlanRequest request)
    {
        var state = new NetworkState(request.Failures, Reservation);
        var placements = new Placement[request.Tunnels.Count];
        var byPriority = request.Tunnels.Index().OrderBy(entry => entry.Item.SetupPriority).ToList();
        foreach (var (index, tunnel) in byPriority)
        {
            placements[index] = new Placement(tunnel, WorkingPaths.Working(state, tunnel), null);
            if (placements[index].Working is { } working)
            {
                state.AddWorking(working, tunnel.Bandwidth);
            }
        }

        foreach (var (index, tunnel) in byPriority)
        {
            if (tunnel.Protected && placements[index].Working is { } working)
            {
                placements[index] = placements[index] with { Segments = Protect(state, tunnel, working) };
            }
        }

        return Protection.Plan.Of(this, state, placements);
    }

    private List<BackupSegment> Protect(NetworkState state, Tunnel tunnel, Route working)
    {
        List<BackupSegment> segments = [];
        HashSet<(int Arc, int Failure)> booked = [];
        for (var at = 0; at < working.Hops; at++)
        {
            var request = new RepairRequest(method, new Route(working.Arcs[at..]), tunnel.To, tunnel.BackupBandwidth)
            {
                Behind = [.. working.Arcs[..at]],
            };
            if (RepairRouting.Find(state, request) is not { } repair)
            {
                continue;
            }

            segments.Add(new BackupSegment(at, at + 1, at + repair.Skipped, repair.Backup));
            foreach (var cell in repair.Backup.Arcs.SelectMany(arc => repair.Failures.Select(failure => (arc, failure))))
            {
                // The detours of one LSP are one session, and count once where they meet.
                if (booked.Add(cell) || method == RepairMethod.Bypass)
                {
                    state.G.Add(cell.arc, cell.failure, request.Bandwidth);
                }
            }
        }

        return segments;
    }
}

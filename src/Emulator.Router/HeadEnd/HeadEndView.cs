using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.HeadEnd;

/// <summary>
/// The flooded state, with what the head-end knows better laid over it: its own new LSPs, and the errors that it was sent.
/// </summary>
internal sealed class HeadEndView
{
    private readonly RouterContext router;
    private readonly TeDatabase database;
    private readonly BrokenLinks broken;
    private readonly long[] advertisedCapacity;
    private readonly FloodedState flooded;
    private bool isAdjusted;

    public HeadEndView(RouterContext router, TeDatabase database, BrokenLinks broken, Reservation reservation)
    {
        (this.router, this.database, this.broken) = (router, database, broken);
        Topology = database.Topology;
        flooded = database.Lease(reservation);
        advertisedCapacity = [.. State.Capacity];
    }

    public TeTopology Topology { get; }

    public NetworkState State => flooded.State;

    /// <summary>
    /// Whether the flooded state says anything about sharing. Without that, no move can be known to save anything.
    /// </summary>
    public bool KnowsSharing => router.Settings.Flooding is { GRows: true } or { Fmt: true } or { Only: SharingSource.Matrices };

    /// <summary>
    /// Sets the capacities to what one tunnel may use: more where it can preempt, and none where it was refused. Returns when
    /// such
    /// a ban next ends.
    /// </summary>
    public TimeSpan? SeenBy(HeadTunnel tunnel)
    {
        if (isAdjusted)
        {
            advertisedCapacity.CopyTo(State.Capacity, 0);
        }

        var priority = tunnel.Config.SetupPriority;
        for (var arc = 0; priority < Tunnel.LowestPriority && arc < advertisedCapacity.Length; arc++)
        {
            State.Capacity[arc] += database.Preemptable(arc, priority);
        }

        int[] failed = [.. broken.Arcs(Topology)];
        int[] banned = [.. failed, .. tunnel.Retries.Avoided().Select(Topology.ArcFrom).OfType<int>()];
        Array.ForEach(banned, arc => State.Capacity[arc] = -1);
        isAdjusted = banned.Length > 0 || priority < Tunnel.LowestPriority;
        return failed.Length > 0 ? broken.ForgottenAt : tunnel.Retries.NextPardon;
    }

    public void Add(HeadLsp? lsp)
    {
        if (lsp is not null && Topology.Resolve(lsp.Hops) is { } route)
        {
            if (lsp.Role == LspRole.Working)
            {
                State.AddWorking(route, lsp.Bandwidth);
            }
            else
            {
                State.AddBackup(route, Topology.Columns(lsp.Duty!.Failures), lsp.Bandwidth);
            }
        }
    }

    /// <summary>Takes one of the head-end's own LSPs out, since its successor can share its room: Liu's G minus G^r.</summary>
    public void Remove(HeadLsp? lsp)
    {
        if (lsp is not null && Topology.Resolve(lsp.Hops) is { } route)
        {
            if (lsp.Role == LspRole.Working)
            {
                State.RemoveWorking(route, lsp.Bandwidth);
            }
            else if (KnowsSharing)
            {
                State.RemoveBackup(route, Topology.Columns(lsp.Duty!.Failures), lsp.Bandwidth);
            }
            else if (router.Settings.Flooding.Only == SharingSource.Totals)
            {
                foreach (var arc in route.Arcs)
                {
                    State.Dedicated[arc] = Math.Max(0, State.Dedicated[arc] - lsp.Bandwidth);
                }
            }
            else
            {
                State.RemoveWorking(route, lsp.Bandwidth);
            }
        }
    }

    /// <summary>What a backup would add to the spare capacity of its arcs, if this view is true.</summary>
    public SpareQuota Quota(BackupRequest request, Route backup, TunnelConfig tunnel)
    {
        // A share of the bandwidth is rounded again for the wire, and the hops count what they read there.
        var signalled = request.Tunnel with { Bandwidth = HeadLsp.BandwidthOf(tunnel.ForBackup()), ProtectionLevel = 1 };
        var added = State.AddedSpare(request with { Tunnel = signalled });
        List<(Ipv4, long)> arcs = [];
        foreach (var arc in backup.Arcs)
        {
            if (added[arc] > 0)
            {
                arcs.Add((Topology.Near(arc), added[arc]));
            }
        }

        return new SpareQuota([.. arcs]);
    }

    /// <summary>Ends the view, so that the next one can reuse its state.</summary>
    public void Close() => flooded.Graph.Release(flooded);

    public Ipv4[] Hops(Route route) => [.. route.Arcs.Select(Topology.Far)];
}

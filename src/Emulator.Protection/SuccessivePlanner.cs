using Emulator.Model;

namespace Emulator.Protection;

/// <summary>Plans as Liu et al. do (section V): all working paths first, then the backups one by one.</summary>
internal static class SuccessivePlanner
{
    /// <summary>Takes the tunnels in the order given.</summary>
    public static Plan InOrder(IOnlineScheme scheme, PlanRequest request) =>
        Protect(scheme, request, RouteWorking(scheme, request), random: null);

    /// <summary>The plan with the most backups, and then the least spare capacity, among random orders of the tunnels.</summary>
    public static Plan BestOfOrders(IOnlineScheme scheme, PlanRequest request, int orders)
    {
        var working = RouteWorking(scheme, request);
        var seeds = new Random(request.Seed);
        return Enumerable.Range(0, orders).Select(_ => new Random(seeds.Next())).ToArray()
            .AsParallel().AsOrdered().Select(random => Protect(scheme, request, working, random)).AsSequential()
            .MinBy(plan => (plan.Placements.Count(placement => placement.Backup is null), plan.Spare.Sum()))!;
    }

    /// <summary>Each tunnel's working path and what its backup must do; null for a blocked tunnel.</summary>
    private static BackupRequest?[] RouteWorking(IOnlineScheme scheme, PlanRequest request)
    {
        var state = new NetworkState(request.Failures, scheme.Reservation);
        var routed = new BackupRequest?[request.Tunnels.Count];
        foreach (var (index, tunnel) in request.Tunnels.Index().OrderBy(entry => entry.Item.SetupPriority))
        {
            if (scheme.Working(state, tunnel) is { } working)
            {
                state.AddWorking(working, tunnel.Bandwidth);
                routed[index] = BackupRequest.For(request.Failures, tunnel, working);
            }
        }

        return routed;
    }

    private static Plan Protect(IOnlineScheme scheme, PlanRequest request, BackupRequest?[] routed, Random? random)
    {
        var state = new NetworkState(request.Failures, scheme.Reservation);
        foreach (var tunnel in routed.OfType<BackupRequest>())
        {
            state.AddWorking(tunnel.Working, tunnel.Bandwidth);
        }

        var order = Enumerable.Range(0, routed.Length).Where(i => routed[i] is { Tunnel.Protected: true, Failures.Length: > 0 }).ToArray();
        random?.Shuffle(order);
        order = [.. order.OrderBy(i => request.Tunnels[i].SetupPriority)];
        var backups = new Route?[routed.Length];
        bool moved;
        do
        {
            moved = false;
            foreach (var i in order)
            {
                moved |= Update(scheme, state, routed[i]!, ref backups[i]);
            }
        }
        while (moved && scheme.Reoptimises);

        return Plan.Of(scheme, state, [.. request.Tunnels.Select((tunnel, i) => new Placement(tunnel, routed[i]?.Working, backups[i]))]);
    }

    /// <summary>Steps 3 to 5 of Liu's figure 4, for one tunnel. Returns whether its backup changed.</summary>
    private static bool Update(IOnlineScheme scheme, NetworkState state, BackupRequest request, ref Route? backup)
    {
        if (backup is not null)
        {
            state.RemoveBackup(backup, request.Failures, request.Bandwidth);
        }

        var found = backup is null ? scheme.Backup(state, request) : scheme.Improve(state, request, backup, minimumGain: 1);
        backup = found ?? backup;
        if (backup is not null)
        {
            state.AddBackup(backup, request.Failures, request.Bandwidth);
        }

        return found is not null;
    }
}

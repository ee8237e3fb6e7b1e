using Emulator.Model;

namespace Emulator.Protection.Mixing;

/// <summary>Schemes place one direction at a time. So the route of each two-way tunnel is chosen first, and given to both directions.</summary>
internal static class TwoWayRoutes
{
    public static Plan Plan(PlanRequest request, Func<PlanRequest, Plan> planner)
    {
        if (!request.Tunnels.Any(tunnel => tunnel.Constraints.IsTwoWay))
        {
            return planner(request);
        }

        var routes = Choose(request);
        var plan = planner(request with { Tunnels = [.. request.Tunnels.Select(tunnel => Pinned(tunnel, routes))] });
        return plan with
        {
            Placements = [.. plan.Placements.Zip(request.Tunnels, (placement, tunnel) => placement with { Tunnel = tunnel })],
        };
    }

    /// <summary>By name. Other tunnels take their shortest paths meanwhile, so that the stronger ones keep their room.</summary>
    private static Dictionary<string, Route?> Choose(PlanRequest request)
    {
        var state = new NetworkState(request.Failures, Reservation.Shared);
        Dictionary<string, Route?> routes = [];
        foreach (var tunnel in request.Tunnels.Where(tunnel => tunnel.ReverseOf is null).OrderBy(tunnel => tunnel.SetupPriority))
        {
            var route = routes[tunnel.Name] = WorkingPaths.Protectable(state, tunnel);
            if (route is not null)
            {
                state.AddWorking(route, tunnel.Bandwidth);
                state.AddWorking(route.Reversed(), tunnel.Constraints.IsTwoWay ? tunnel.Bandwidth : 0);
            }
        }

        return routes;
    }

    private static Tunnel Pinned(Tunnel tunnel, Dictionary<string, Route?> routes)
    {
        if (!tunnel.Constraints.IsTwoWay)
        {
            return tunnel;
        }

        // The way back is in the request, and books its own room.
        var route = tunnel.ReverseOf is { } forward ? routes.GetValueOrDefault(forward)?.Reversed() : routes[tunnel.Name];
        return tunnel with
        {
            Path = route,
            PathOptions = [],
            HasDynamicOption = false,
            ReverseOf = tunnel.ReverseOf ?? tunnel.Name,
        };
    }
}

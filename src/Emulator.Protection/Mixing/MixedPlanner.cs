using Emulator.Model;
using Emulator.Protection.Loads;

namespace Emulator.Protection.Mixing;

/// <summary>
/// Plans tunnels that have different schemes, with one G for all. Stronger priorities go first. Within one, the schemes that
/// need all their tunnels at once take the room that is left, and then the others fit their backups into the same spare capacity.
/// </summary>
internal sealed class MixedPlanner
{
    /// <summary>Each move of a backup saves capacity, but a paper's scheme may count that in a way of its own.</summary>
    private const int MostPasses = 32;

    private readonly PlanRequest request;
    private readonly NetworkState state;
    private readonly Placement[] placements;

    /// <summary>What later tunnels must not count on, as routers could not: loads that fall, and traffic that reserves nothing.</summary>
    private readonly FailureLoads unadvertised;

    private IReadOnlyList<Repair>? repairs;

    private MixedPlanner(SchemeSet schemes, PlanRequest request)
    {
        this.request = request;
        state = new NetworkState(request.Failures, Reservation.Shared) { Bypasses = request.Bypasses };
        unadvertised = new FailureLoads(request.Failures);
        placements = [.. request.Tunnels.Select(tunnel => new Placement(tunnel, null, null) { Schemes = schemes.Of(tunnel) })];
    }

    private Network Network => request.Failures.Network;

    /// <summary>Where all tunnels have the same one scheme, the plan is that scheme's own.</summary>
    public static Plan Plan(SchemeSet schemes, PlanRequest request)
    {
        if (
            request
                .Tunnels.Select(tunnel => TunnelFeatures.Refusal(tunnel, schemes.Of(tunnel)[^1]))
                .FirstOrDefault(refusal => refusal is not null)
            is var (cause, fix)
        )
        {
            throw new InputException("scheme", cause, fix);
        }

        var inUse = request.Tunnels.SelectMany(schemes.Of).DefaultIfEmpty(schemes.Usual).Distinct().ToList();
        return TwoWayRoutes.Plan(request, pinned =>
            inUse is [var only] ? only.Plan(pinned) : new MixedPlanner(schemes, pinned).Plan(schemes.Usual)
        );
    }

    private Plan Plan(IScheme usual)
    {
        var all = Enumerable.Range(0, placements.Length);
        foreach (var peers in all.GroupBy(index => placements[index].Tunnel.SetupPriority).OrderBy(same => same.Key))
        {
            foreach (
                var group in peers
                    .GroupBy(index => placements[index].Schemes[^1])
                    .Where(same => same.Key is not IIncrementalScheme)
            )
            {
                PlaceTogether(group.Key, [.. group]);
            }

            PlaceOneByOne([.. peers]);
        }

        var arcs = Enumerable.Range(0, Network.ArcCount);
        return new Plan(
            usual,
            request.Failures,
            placements,
            [.. arcs.Select(arc => state.Working[arc] + unadvertised.Working[arc])],
            [.. arcs.Select(Spare)]
        )
        {
            Repairs = repairs,
        };
    }

    private void PlaceTogether(IScheme scheme, int[] tunnels)
    {
        var failures = scheme.Family.SignalsLsps ? new FailureSet(Residual(), request.Failures.Against) : request.Failures;
        var plan = scheme.Plan(
            request with
            {
                Failures = failures,
                Tunnels = [.. tunnels.Select(index => placements[index].Tunnel)],
                Progress = null,
            }
        );
        foreach (var (index, placement) in tunnels.Zip(plan.Placements))
        {
            placements[index] = placement with { Schemes = placements[index].Schemes };
        }

        repairs ??= plan.Repairs;
        var loads = plan.Loads ?? SwitchedLoads(plan);
        var working = scheme.Family.SignalsLsps ? state.Working : unadvertised.Working;
        for (var arc = 0; arc < Network.ArcCount; arc++)
        {
            working[arc] += plan.Working[arc];
            if (scheme.Reservation == Reservation.Dedicated)
            {
                state.Dedicated[arc] += plan.Spare[arc];
                continue;
            }

            var changes = loads.Changes(arc);
            for (var failure = 0; failure < changes.Length; failure++)
            {
                if (scheme.Family.SignalsLsps && changes[failure] > 0)
                {
                    state.G.Add(arc, failure, changes[failure]);
                }
                else
                {
                    unadvertised.Changes(arc)[failure] += changes[failure];
                }
            }
        }
    }

    /// <summary>All working paths come first, then the backups of the schemes that chose them, and then the added local ones.</summary>
    private void PlaceOneByOne(int[] tunnels)
    {
        Update(tunnels, position: ^1, (scheme, placement) =>
        {
            var working = scheme.Working(state, placement.Tunnel);
            if (working is not null)
            {
                state.AddWorking(working, placement.Tunnel.Bandwidth);
            }

            return placement with
            {
                Working = working,
            };
        });
        Update(tunnels, position: ^1, (scheme, placement) => scheme.Protect(state, placement));
        for (var pass = 0; pass < MostPasses && !request.Stop.IsCancellationRequested; pass++)
        {
            if (!Update(tunnels, position: ^1, (scheme, placement) => scheme.Reoptimise(state, placement)))
            {
                break;
            }
        }

        Update(tunnels.Where(index => placements[index].Schemes.Count > 1), position: 0, (scheme, placement) =>
            scheme.Protect(state, placement)
        );
    }

    /// <summary>Lets one scheme of each tunnel change its placement. Returns whether any did.</summary>
    private bool Update(IEnumerable<int> tunnels, Index position, Func<IIncrementalScheme, Placement, Placement?> change)
    {
        var changed = false;
        foreach (var index in tunnels)
        {
            if (placements[index].Schemes[position].Seeded(request.Seed) is IIncrementalScheme scheme)
            {
                state.Reservation = scheme.Reservation;
                if (change(scheme, placements[index]) is { } placement)
                {
                    placements[index] = placement;
                    changed = true;
                }
            }
        }

        return changed;
    }

    /// <summary>What each failure switches to each arc, by a plan's backups.</summary>
    private static FailureLoads SwitchedLoads(Plan plan)
    {
        var loads = new FailureLoads(plan.Failures);
        foreach (var placement in plan.Placements)
        {
            foreach (var (failure, backup) in placement.Activations(plan.Failures))
            {
                backup.Arcs.ToList().ForEach(arc => loads.Changes(arc)[failure] += placement.Tunnel.BackupBandwidth);
            }
        }

        return loads;
    }

    /// <summary>The network with the capacity that the tunnels so far have left.</summary>
    private Network Residual() =>
        new(
            Network.Routers,
            [
                .. Network.Links.Select(
                    (link, index) =>
                        link.WithEach(
                            (direction, side) =>
                                (direction.Reservable ?? direction.Capacity) is null
                                    ? direction
                                    : direction with
                                    {
                                        Reservable = Math.Max(0, state.Residual(Arc.Of(index, side))),
                                    }
                        )
                ),
            ]
        );

    private long Spare(int arc) =>
        state.Dedicated[arc]
        + Math.Max(
            0,
            Enumerable.Range(0, request.Failures.Count).Max(failure => state.G[arc, failure] + unadvertised.Changes(arc)[failure])
        );
}

using Emulator.Experiments;
using Emulator.Experiments.Judging;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Upgrading;

namespace Emulator.Simulation.Dimensioning;

/// <summary>
/// Finds cheap upgrades with which a lab's tunnels are protected. It plans first, and then boots the routers on the upgraded
/// links and adds whatever they lack.
/// </summary>
internal sealed class Dimensioner(Lab given)
{
    /// <summary>After this many rounds of raising, the tunnels' shortages are added up, which ends sooner and costs more.</summary>
    private const int CarefulRounds = 6;

    private const int MostRounds = 40;

    /// <summary>A plan that leaves a tunnel without a path or a backup was made for the links as they are, and is dropped.</summary>
    private readonly Lab lab = given with
    {
        Tunnels =
        [
            .. given.Tunnels.Select(tunnel =>
                tunnel is { Planned.Working: null } or { Planned.Backup: null, Protected: true }
                    ? tunnel with
                    {
                        Planned = null,
                    }
                    : tunnel
            ),
        ],
    };

    public static TimeSpan UsualTimeLimit { get; } = TimeSpan.FromSeconds(30);

    /// <summary>Null for planned paths wherever a lab can hold them.</summary>
    public PathChoice? Paths { get; init; }

    /// <summary>In bit/s, for links that name no module; zero for any amount.</summary>
    public long Module { get; init; }

    /// <summary>For trying smaller upgrades, where the scheme chooses the paths.</summary>
    public TimeSpan TimeLimit { get; init; } = UsualTimeLimit;

    /// <summary>Hears the stage, and the share of it that is done.</summary>
    public Action<string, double>? Progress { get; init; }

    public DimensionResult Run(CancellationToken stop = default)
    {
        Refuse();
        var ideal = Planned(
            lab.WithLinks((link, _) => link.WithEach((arc, _) => arc with { Capacity = null, Reservable = null })),
            stop
        );
        var canBePlanned = lab.SchemeOfPlannedPaths() is not null;
        if (Paths == PathChoice.Planned && !canBePlanned)
        {
            throw new InputException(
                "--paths",
                $"A lab cannot hold the paths of {string.Join(" beside ", ideal.Schemes.Select(scheme => scheme.Name))}.",
                "Use --paths scheme."
            );
        }

        var goal = new ProtectionGoal(ideal);
        var none = Upgrades.None(lab.Network, Module);
        var before = Planned(given, stop);
        if (goal.IsMet(before) && Placed(given, goal, stop) is var (asItIs, witness) && goal.IsMet(asItIs))
        {
            return new DimensionResult(
                given,
                none,
                given.Tunnels.All(tunnel => tunnel.Planned is not null) ? PathChoice.Planned : PathChoice.Scheme,
                before,
                asItIs,
                witness
            );
        }

        if (canBePlanned && Paths != PathChoice.Scheme)
        {
            var plan = new CheapestPaths(ideal, lab.Network, none.Tariffs, lab.Seed).Search(
                share => Progress?.Invoke("Moving paths", share),
                stop
            );
            return Confirm(lab.Following(plan), none.For(plan), new ProtectionGoal(plan), PathChoice.Planned, before, stop);
        }

        // One start has the paths that the scheme likes best, and the other those that use the room that is there already.
        var first = new[] { none.For(ideal), goal.Raise(none, before, together: true) }
            .Select(start => Grow(start, goal, upgrades => Planned(upgrades.Apply(lab), stop)))
            .MinBy(found => (!goal.IsMet(found.Plan), found.Upgrades.For(found.Plan).Cost));
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(stop);
        timer.CancelAfter(TimeLimit);
        var least = new UpgradeDescent(lab, goal, share => Progress?.Invoke("Trying smaller upgrades", share), timer.Token).From(
            first.Upgrades,
            first.Plan
        );
        var wasCutShort = timer.IsCancellationRequested;
        return Confirm(lab, least, goal, PathChoice.Scheme, before, stop) with { WasCutShort = wasCutShort };
    }

    /// <summary>A search that was stopped returns a plan that no later run would repeat.</summary>
    public static Plan Planned(Lab lab, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        var plan = lab.Plan(stop);
        stop.ThrowIfCancellationRequested();
        return plan;
    }

    /// <summary>Raises the links that are short until the goal is met, or until no link's capacity stands in its way.</summary>
    private static (Upgrades Upgrades, Plan Plan) Grow(Upgrades upgrades, ProtectionGoal goal, Func<Upgrades, Plan> place)
    {
        for (var round = 1; ; round++)
        {
            var plan = place(upgrades);
            var more =
                goal.IsMet(plan) || plan.IsUnsettled ? upgrades : goal.Raise(upgrades, plan, together: round > CarefulRounds);
            if (
                round == MostRounds
                || more.ByLink.Select(each => each.Capacity).SequenceEqual(upgrades.ByLink.Select(each => each.Capacity))
            )
            {
                return (upgrades, plan);
            }

            upgrades = more;
        }
    }

    /// <summary>The planner's plan or, once that meets the goal, the routers' own.</summary>
    private static (Plan Plan, Witness Witness) Placed(Lab upgraded, ProtectionGoal goal, CancellationToken stop)
    {
        var plan = Planned(upgraded, stop);
        if (!goal.IsMet(plan) || plan.Schemes.Any(scheme => scheme.IsPlanOnly))
        {
            return (plan, Witness.Planner);
        }

        var booted = upgraded.ForRouters(stop: stop);
        return (new LabRun(new LabSession(booted, new VirtualNetwork(booted)) { Stop = stop }).Settled.Plan, Witness.Routers);
    }

    private DimensionResult Confirm(
        Lab placed,
        Upgrades planned,
        ProtectionGoal goal,
        PathChoice paths,
        Plan before,
        CancellationToken stop
    )
    {
        var witness = Witness.Planner;
        var round = 0;
        var (upgrades, after) = Grow(planned, goal, each =>
        {
            Progress?.Invoke("Booting the routers", (double)round++ / MostRounds);
            (var plan, witness) = Placed(each.Apply(placed), goal, stop);
            return plan;
        });
        return new DimensionResult(upgrades.Apply(placed), upgrades, paths, before, after, witness)
        {
            Headroom = upgrades.Cost - planned.Cost,
        };
    }

    private void Refuse()
    {
        if (!lab.Network.HasCapacities)
        {
            throw new InputException(
                lab.Name,
                "No link has a capacity, so none can be short of it.",
                "Give the links' capacities, or add --capacity RATE; 0 builds the network anew."
            );
        }

        if (
            lab.Tunnels.SelectMany(lab.Schemes().Of).Distinct().ToList() is [var scheme]
            && ProtectionGoal.ProtectsNothing(scheme)
        )
        {
            throw new InputException(
                lab.Name,
                $"The scheme {scheme.Name} protects no tunnel, whatever the capacity.",
                "Choose another with --scheme."
            );
        }
    }
}

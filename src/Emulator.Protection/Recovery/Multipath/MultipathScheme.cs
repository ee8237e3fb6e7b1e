using Emulator.Model;
using Emulator.Protection.Diagnosing;

namespace Emulator.Protection.Recovery.Multipath;

internal enum MultipathKind
{
    Basic,
    Integer,
    FailureSpecific,
}

/// <summary>
/// Self-protecting multipaths (Menth): a tunnel's traffic is spread over disjoint paths, by a function of which are down.
/// </summary>
/// <param name="balancer">Null for the plain functions, which a head-end finds by itself.</param>
internal sealed class MultipathScheme(string name, MultipathKind kind, SchemeOptions options, Balancer? balancer)
    : ILoadSharingScheme,
        IHasPathRules
{
    public static SchemeOption MostPaths { get; } =
        SchemeOption.Whole("paths", 5, 1, LoadSharing.MostPaths, "The most paths of a tunnel");

    public static SchemeOption Disjoint { get; } =
        SchemeOption.Choice(
            "disjoint",
            ["auto", "links", "nodes"],
            "What a tunnel's paths must not share; `auto` is nodes when router failures are protected"
        );

    public static SchemeOption TrafficReduction { get; } =
        SchemeOption.Choice(
            "reduction",
            ["full", "source", "none"],
            "The tunnels that vanish with a failed router: those that begin or end there, those that begin there, or none"
        );

    public static SchemeOption Splits { get; } =
        SchemeOption.Choice(
            "splits",
            ["optimised", "plain"],
            "`plain` needs no plan: head-ends split equally or, under ispm, take the shortest path that is up"
        );

    public static SchemeOption Fallback { get; } =
        SchemeOption.Choice("all-down", ["wait", "ssp", "ecmp"], "What a head-end does while all paths are down");

    public static SchemeEntry Spm { get; } =
        Entry("spm", MultipathKind.Basic, "Self-protecting multipath: traffic is split over disjoint paths", "1.1");

    public static SchemeEntry Ispm { get; } =
        Entry("ispm", MultipathKind.Integer, "Integer SPM: one of the disjoint paths carries all the traffic", "1.2");

    public static SchemeEntry Fspm { get; } =
        Entry("fspm", MultipathKind.FailureSpecific, "Failure-specific SPM: the split depends on which element failed", "1.3");

    public string Name => name;

    public MultipathKind Kind => kind;

    public Family Family => MultipathFamily.Instance;

    public bool SpreadsFlows => kind != MultipathKind.Integer || IpRouting == IpRouting.EqualCost;

    /// <summary>The routes that a tunnel falls back to while all its paths are down.</summary>
    public IpRouting IpRouting =>
        options.Word(Fallback) switch
        {
            "ssp" => IpRouting.SinglePath,
            "ecmp" => IpRouting.EqualCost,
            _ => IpRouting.ControlOnly,
        };

    public SchemeOptions Options => options;

    public Reservation Reservation => Reservation.Shared;

    /// <summary>Whether its functions come from a planner, in the routers' configuration.</summary>
    public bool IsPlanned => balancer is not null;

    private Reduction Vanishing => Enum.Parse<Reduction>(options.Word(TrafficReduction), ignoreCase: true);

    public MultipathScheme With(Balancer solver) =>
        options.Word(Splits) == "plain" ? this : new MultipathScheme(name, kind, options, solver);

    public PathRules PathRules => new MultipathRules(this) { Limit = "keeps to a few disjoint paths (option paths)" };

    /// <param name="most">In place of the option <c>paths</c>.</param>
    public PathLayout Layout(FailureSet failures, int? most = null) =>
        new(
            failures,
            most ?? options.Whole(MostPaths),
            options.Word(Disjoint) == "auto" ? failures.CoversRouters : options.Word(Disjoint) == "nodes"
        );

    public Demand Demand(FailureSet failures, Tunnel tunnel, IReadOnlyList<Route> paths) =>
        new(failures, tunnel, paths, Vanishing, bySpecificFailure: kind == MultipathKind.FailureSpecific && IsPlanned);

    public LoadSharing Following(FailureSet failures, Tunnel tunnel, IReadOnlyList<Route> paths, ISplitSource splits)
    {
        var demand = new Demand(
            failures,
            tunnel,
            paths,
            Vanishing,
            splits.IsFailureSpecific && kind == MultipathKind.FailureSpecific
        );
        return demand.With(
            failures,
            Array.ConvertAll(demand.Situations, situation =>
                splits.Shares(situation.Pattern, situation.Failures is [var first, ..] ? failures[first] : null)
            )
        );
    }

    public double[][] PlainShares(Demand demand) => demand.PlainShares(whole: kind == MultipathKind.Integer);

    public Plan Plan(PlanRequest request)
    {
        var failures = request.Failures;
        var laid = new Demand[request.Tunnels.Count];
        Parallel.For(
            0,
            laid.Length,
            () => Layout(failures),
            (index, _, layout) =>
            {
                laid[index] = Demand(failures, request.Tunnels[index], layout.Of(request.Tunnels[index]));
                return layout;
            },
            _ => { }
        );
        var goal = new Goal(failures.Network, options.Word(Goal.Option));
        var (problem, balance) = Fit(
            new BalancingProblem(
                request,
                [.. laid.Where(demand => !demand.Paths.IsEmpty && !Shedding.IsHopeless(this, demand, goal))],
                goal
            )
        );
        var loads = problem.Loads(balance.Shares);
        var placed = problem
            .Demands.Zip(balance.Shares)
            .ToDictionary(
                each => (object)each.First.Tunnel,
                each => each.First.With(failures, each.Second),
                ReferenceEqualityComparer.Instance
            );
        return new Plan(
            this,
            failures,
            [.. request.Tunnels.Select(tunnel => Place(tunnel, placed.GetValueOrDefault(tunnel, LoadSharing.Blocked)))],
            loads.Working,
            [.. Enumerable.Range(0, failures.Network.ArcCount).Select(loads.Spare)]
        )
        {
            Loads = loads,
            Search = IsPlanned
                ? new SearchReport { Optimal = balance.Optimal, Interrupted = request.Stop.IsCancellationRequested }
                : null,
        };
    }

    public static Placement Place(Tunnel tunnel, LoadSharing multipath) =>
        new(tunnel, multipath.Main, null) { LoadSharing = multipath };

    private static SchemeEntry Entry(string name, MultipathKind kind, string summary, string section) =>
        new(
            name,
            summary,
            $"Menth, {section}",
            options => new MultipathScheme(name, kind, options, null),
            MostPaths,
            Disjoint,
            Goal.Option,
            TrafficReduction,
            Splits,
            Fallback
        );

    /// <summary>As much of a problem as the links have room for, with its functions.</summary>
    private (BalancingProblem, Balance) Fit(BalancingProblem whole)
    {
        var first = Solve(whole);
        var problem = whole;
        var balance = first;
        while (Overloads(problem, balance))
        {
            problem = Shedding.Relieve(this, problem, balance.Shares);
            balance = Solve(problem) with { Optimal = false };
        }

        if (
            ReferenceEquals(problem, whole)
            || new Readmission(this, problem, balance.Shares).Of(whole, first.Shares) is not var (larger, fitting)
        )
        {
            return (problem, balance);
        }

        // A heuristic, or a program that is cut short, may miss the functions that are known to fit.
        var better = Solve(larger) with { Optimal = false };
        return (larger, Overloads(larger, better) ? new Balance(fitting) : better);

        static bool Overloads(BalancingProblem some, Balance by) => some.Goal.Overloads(some.Loads(by.Shares).Peaks());
    }

    private Balance Solve(BalancingProblem problem) =>
        balancer is null || problem.Demands.Count == 0
            ? new Balance([.. problem.Demands.Select(PlainShares)])
            : balancer(problem);
}

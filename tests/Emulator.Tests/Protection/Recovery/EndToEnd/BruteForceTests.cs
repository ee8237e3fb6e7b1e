using CsCheck;
using Emulator.Model;
using Emulator.Optimization.Recovery.EndToEnd.Arrivals;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;
using Emulator.Protection.Recovery.EndToEnd.Joint;
using static Emulator.Tests.Protection.Recovery.EndToEnd.Figure;

namespace Emulator.Tests.Protection.Recovery.EndToEnd;

/// <summary>The schemes against a list of all paths, on small random networks with bridges, SRLGs and little room.</summary>
public sealed class BruteForceTests
{
    public static TheoryData<string> Names { get; } =
    ["random-backup", "min-cost", "combined-min-cost", "sbw", "saw", "scw", "fir", "kodialam", "xiong"];

    [Theory]
    [InlineData("kodialam", "search", 150)]
    [InlineData("xiong", "search", 150)]
    [InlineData("kodialam", "mip", 25)]
    [InlineData("xiong", "mip", 25)]
    public void The_joint_schemes_find_the_cheapest_of_all_pairs(string name, string method, int cases) => Each(cases, random =>
        {
            var (state, tunnel) = (Loaded(random).State, Demand(0, 5, random.Next(1, 5)));
            var scheme = (JointScheme)Scheme(name, $"pair-method={method}");
            var paths = AllPaths(state.Network, 0, 5);
            var pairs = paths.SelectMany(working => paths.Select(backup => Cost(working, backup)));

            var found = scheme.Solver(scheme, state, tunnel);

            var cost = found is var (chosen, partner)
                ? (partner is null ? paths : [partner]).Min(backup => Cost(chosen, backup))
                : double.PositiveInfinity;
            Assert.Equal(pairs.Min(), cost, tolerance: 10);

            double Cost(Route working, Route backup)
            {
                var failures = state.Failures.Cutting(working).Where(k => !paths.TrueForAll(state.Failures[k].Cuts)).ToList();
                var added =
                    failures.Count == 0
                        ? []
                        : backup.Arcs.ToDictionary(
                            arc => arc,
                            arc => Math.Max(0, failures.Max(k => state.G[arc, k]) + tunnel.Bandwidth - state.Spare(arc))
                        );
                var fits = Enumerable
                    .Range(0, state.Network.ArcCount)
                    .All(arc =>
                        (working.Arcs.Contains(arc) ? tunnel.Bandwidth : 0) + added.GetValueOrDefault(arc) <= state.Residual(arc)
                    );
                return fits && !failures.Exists(k => state.Failures[k].Cuts(backup))
                    ? (working.Hops * tunnel.Bandwidth)
                        + (scheme.Epsilon * added.Values.Sum(v => v > 0 ? v : scheme.Mu * tunnel.Bandwidth))
                    : double.PositiveInfinity;
            }
        });

    [Fact]
    public void Sbw_is_shortest_then_widest_and_its_backup_widest_then_shortest() => Each(200, random =>
        {
            var (state, tunnel, scheme) = (Loaded(random).State, Demand(0, 5, 2), Scheme("sbw", "fallback=none"));
            var paths = AllPaths(state.Network, 0, 5);

            var working = scheme.Working(state, tunnel);

            Assert.Equal(paths.Where(path => Room(path) >= tunnel.Bandwidth).Min(path => Rank(path)), Rank(working));
            if (working is not null && BackupRequest.For(state.Failures, tunnel, working) is { Failures.Length: > 0 } request)
            {
                var usable = paths.Where(path =>
                    !request.Failures.Any(k => state.Failures[k].Cuts(path)) && Width(path) >= tunnel.Bandwidth
                );
                Assert.Equal(usable.Min(path => BackupRank(path)), BackupRank(scheme.Backup(state, request)));

                long Width(Route path) =>
                    path.Arcs.Min(arc => state.Capacity[arc] - state.Working[arc] - request.Failures.Max(k => state.G[arc, k]));

                (long, int)? BackupRank(Route? path) => path is null ? null : (-Width(path), path.Hops);
            }

            long Room(Route path) => path.Arcs.Min(state.Residual);

            (int, long)? Rank(Route? path) => path is null ? null : (path.Hops, -Room(path));
        });

    [Fact]
    public void A_candidate_set_holds_the_paths_near_the_shortest_up_to_its_cap() => Each(100, random =>
        {
            var (failures, extra) = (Failures(random), random.Next(4));
            var paths = AllPaths(failures.Network, 0, 5);
            var near = paths.FindAll(path => path.Hops <= paths.Min(other => other.Hops) + extra);

            Assert.True(near.ToHashSet().SetEquals(new CandidateSets(extra, 1000).Working(failures, 0, 5)));
            Assert.Equal(
                near.Select(path => path.Hops).Order().Take(3),
                new CandidateSets(extra, 3).Working(failures, 0, 5).Select(p => p.Hops)
            );
        });

    [Fact]
    public void The_lp_bound_is_under_the_best_choice_of_backups_and_that_under_the_heuristics() => Each(40, random =>
        {
            var failures = Failures(random, limited: false);
            var request = new PlanRequest(failures, [.. Enumerable.Range(0, 4).Select(_ => AnyDemand(random))]);
            var scheme = (CandidateScheme)Scheme("combined-min-cost", "fallback=none", "set-size=5");
            var plan = scheme.Plan(request);
            var admitted = Scheme("combined-min-cost", "fallback=none", "set-size=5", "adjust-iterations=0").Plan(request);
            var state = new NetworkState(failures, Reservation.Shared);

            var lp = Bprp.Solve(plan, scheme.Sets)!;

            var best = Units.Megabits(
                Least([
                    .. plan
                        .Placements.Where(p => p.Backup is not null)
                        .Select(p => BackupRequest.For(failures, p.Tunnel, p.Working!)),
                ])
            );
            Assert.InRange(best, lp.Bound - 1e-6, lp.Rounded);
            Assert.InRange(plan.Cost, best, admitted.Cost);

            long Least(BackupRequest[] open) =>
                open is not [var first, .. var rest]
                    ? state.TotalSpare()
                    : scheme
                        .Sets.Backups(failures, first)
                        .Min(backup =>
                        {
                            state.AddBackup(backup, first.Failures, first.Bandwidth);
                            var least = Least(rest);
                            state.RemoveBackup(backup, first.Failures, first.Bandwidth);
                            return least;
                        });
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void No_arc_is_ever_overbooked_and_departures_leave_nothing_behind(string name) => Each(30, random =>
        {
            var network = new Admissions(Scheme(name), Failures(random));
            var arcs = Enumerable.Range(0, network.State.Network.ArcCount).ToList();
            for (var step = 0; step < 40; step++)
            {
                network.Admit(AnyDemand(random));
                network.Adjust();
                Assert.True(arcs.TrueForAll(arc => network.State.Residual(arc) >= 0));
                if (random.Next(3) == 0 && network.Calls.Count > 0)
                {
                    network.Release(network.Calls[random.Next(network.Calls.Count)]);
                }
            }

            network.Calls.ToList().ForEach(network.Release);
            Assert.Equal(0, network.State.Working.Sum() + network.State.TotalSpare());
        });

    private static void Each(int cases, Action<Random> check) =>
        Gen.Int.Sample(seed => check(new Random(seed)), seed: "0000000000001", iter: cases, threads: 1);

    private static Tunnel AnyDemand(Random random)
    {
        var from = random.Next(6);
        return Demand(from, (from + random.Next(1, 6)) % 6, random.Next(1, 5)) with { Name = $"t{random.Next()}" };
    }

    /// <summary>Six routers on a random tree, with a few more links.</summary>
    private static FailureSet Failures(Random random, bool limited = true)
    {
        var ends = Enumerable
            .Range(1, 5)
            .Select(router => (A: random.Next(router), B: router))
            .Concat(Enumerable.Range(0, random.Next(2, 8)).Select(_ => AnyDemand(random)).Select(t => (A: t.From, B: t.To)));
        Link[] links =
        [
            .. ends.Select(
                (link, i) =>
                    new Link($"l{i}", link.A, link.B)
                    {
                        Capacity = limited ? random.Next(6, 20) * Units.Mega : null,
                        Srlgs = random.Next(4) == 0 ? [$"g{random.Next(2)}"] : [],
                    }
            ),
        ];
        return new FailureSet(
            new Network([.. Enumerable.Range(0, 6).Select(i => new Node($"r{i}"))], links),
            (Against)random.Next(4)
        );
    }

    private static Admissions Loaded(Random random)
    {
        var network = new Admissions(Scheme("fir"), Failures(random));
        for (var left = random.Next(14); left > 0; left--)
        {
            network.Admit(AnyDemand(random));
        }

        return network;
    }

    private static List<Route> AllPaths(Network network, int from, int to, params int[] begun) =>
        from == to
            ? [new Route([.. begun])]
            :
            [
                .. network
                    .Leaving(from)
                    .ToArray()
                    .Where(arc => !begun.Any(earlier => network.From(earlier) == network.To(arc)))
                    .SelectMany(arc => AllPaths(network, network.To(arc), to, [.. begun, arc])),
            ];
}

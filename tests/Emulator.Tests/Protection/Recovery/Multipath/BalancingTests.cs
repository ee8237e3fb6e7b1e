using CsCheck;
using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Generating;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Protection.Loads;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection.Recovery.Multipath;

public class BalancingTests
{
    private const string Diamond = """
        defaults: {capacity: 100M}
        links: [[S, A], [A, T], [S, B], [B, T], [S, C], [C, T]]
        tunnels: [{name: t, from: S, to: T, bandwidth: 60M}]

        """;

    [Fact]
    public void Cost239NeedsTheReferencesBackupCapacity()
    {
        var plan = TestLab
            .Cost239("protection.scheme=spm", "protection.against=nodes")
            .Plan(TestContext.Current.CancellationToken);

        Assert.Equal(0.166, plan.RelativeBackup()!.Value, 3);
        Shell.CheckPlan(Json.Text(PlanJson.Of(plan)));
    }

    [Theory]
    [InlineData("polska", "spm", 0.62, 0.64)]
    [InlineData("polska", "ispm", 0.62, 0.70)]
    [InlineData("abilene", "spm", 1, 2)]
    public void TheCheckerAcceptsPlansOfPublicNetworks(string name, string scheme, double least, double most)
    {
        var plan = TestLab
            .Load(Needs.Shared($"data/sndlib/{name}.txt"), null, $"protection.scheme={scheme}", "protection.against=nodes")
            .Plan(TestContext.Current.CancellationToken);

        Assert.InRange(plan.RelativeBackup()!.Value, least, most);
        Shell.CheckPlan(Json.Text(PlanJson.Of(plan)));
    }

    [Theory]
    [InlineData("spm", 0.3)]
    [InlineData("fspm", 0.3)]
    [InlineData("ispm", 0.6)]
    [InlineData("ecmp", 0.3)]
    [InlineData("ssp", 0.6)]
    public void TwoOfThreePathsAreLeftAfterAFailure(string scheme, double utilisation) =>
        Assert.Equal(
            utilisation,
            TestLab.Parse(Diamond, $"protection.scheme={scheme}").Plan(TestContext.Current.CancellationToken).Utilisation(),
            5
        );

    [Theory]
    [InlineData("capacity")]
    [InlineData("utilisation")]
    public void MoreFreedomIsNeverWorse(string objective) =>
        Gen.Int[0, 9999]
            .Holds(
                seed =>
                {
                    var lab = Random(seed, routers: 7, tunnels: 12)
                        .WithOption("objective", objective)
                        .WithOption("effort", "0.05");

                    double[] costs =
                    [
                        .. "fspm spm ispm".Split(' ').Select(scheme => Cost(lab, scheme)),
                        Cost(lab.WithOption("splits", "plain"), "ispm"),
                    ];

                    Assert.All(costs.Zip(costs.Skip(1)), pair =>
                        Assert.True(pair.First <= pair.Second * (1 + 1e-4), string.Join(' ', costs))
                    );
                    Assert.True(Cost(lab.WithOption("weights", "optimised"), "ecmp") <= Cost(lab, "ecmp"));
                },
                iter: 4
            );

    [Fact]
    public void SmallIntegerPlansAreAsGoodAsTheBestOfAllChoices() =>
        Gen.Int[0, 9999]
            .Holds(
                seed =>
                {
                    var lab = Random(seed, routers: 5, tunnels: 3).WithOption("effort", "0").WithOption("paths", "3");
                    var plan = With(lab, "ispm").Plan();
                    var scheme = (MultipathScheme)plan.Scheme;
                    var demands = plan
                        .Placements.Select(each => scheme.Demand(plan.Failures, each.Tunnel, each.LoadSharing!.Paths))
                        .ToList();
                    var loads = new FailureLoads(plan.Failures);

                    Assert.Equal((true, Least(0)), (plan.Search!.Optimal, plan.Working.Sum() + plan.Spare.Sum()));

                    long Least(int next) =>
                        next == demands.Count
                            ? loads.Peaks().Sum()
                            : Choices(demands[next])
                                .Min(shares =>
                                {
                                    demands[next].AddTo(loads, shares);
                                    var least = Least(next + 1);
                                    demands[next].AddTo(loads, shares, sign: -1);
                                    return least;
                                });
                },
                iter: 10
            );

    [Fact]
    public void LessTrafficReductionNeedsNoLessCapacity()
    {
        var lab = Random(seed: 3, routers: 8, tunnels: 40);

        double[] costs =
        [
            .. "full source none".Split(' ').Select(reduction => Cost(lab.WithOption("reduction", reduction), "spm")),
        ];

        Assert.True(costs[0] <= costs[1] + 100 && costs[1] <= costs[2] + 100 && costs[0] < costs[2], string.Join(' ', costs));
    }

    [Theory]
    [InlineData("spm")]
    [InlineData("ispm")]
    public void WhatDoesNotFitIsShedAndSaysSo(string scheme)
    {
        var lab = Random(seed: 5, routers: 8, tunnels: 40).WithOption("effort", "0.02").WithOption("exact-up-to", "0");
        lab = lab with
        {
            Network = new Network(
                lab.Network.Routers,
                [.. lab.Network.Links.Select(link => link with { Capacity = 20_000_000 })]
            ),
        };

        var plan = With(lab, scheme).Plan(TestContext.Current.CancellationToken);

        Assert.InRange(plan.Utilisation(), 0.8, 1);
        Assert.InRange(plan.Placements.Count(each => plan.UnprotectedBecause(each) is not null), 1, 35);
        Shell.CheckPlan(Json.Text(PlanJson.Of(plan)));
    }

    [Theory]
    [InlineData("spm", "500M")]
    [InlineData("ispm", "500M")]
    [InlineData("spm", "60M")]
    [InlineData("ispm", "60M")]
    [InlineData("fspm", "60M")]
    public void ATunnelThatIsShedTakesNoneWithItThatFit(string scheme, string bandwidth)
    {
        var plan = TestLab
            .Parse(
                $$"""
                defaults: {capacity: 100M}
                links: [[A, B], [B, C], [C, A]]
                tunnels:
                  - {from: A, to: B, bandwidth: {{bandwidth}}}
                  - {from: A, to: B, bandwidth: {{bandwidth}}, name: second}
                  - {from: A, to: B, bandwidth: {{bandwidth}}, name: third}
                  - {from: A, to: B, name: small}
                  - {from: A, to: C}
                """,
                $"protection.scheme={scheme}"
            )
            .Plan(TestContext.Current.CancellationToken);

        Assert.Null(plan.Placements[2].Working);
        Assert.All(plan.Placements.Skip(3), each => Assert.Null(plan.UnprotectedBecause(each)));
        Assert.InRange(plan.Utilisation(), 0, 1);
    }

    [Theory]
    [InlineData(0b0001, false, new[] { 0, 0.5, 0.5, 0 })]
    [InlineData(0b0011, false, new[] { 0, 0, 0.75, 0.25 })]
    [InlineData(0b0011, true, new[] { 0, 0, 1.0, 0 })]
    [InlineData(0b0100, false, new[] { 1.0, 0, 0, 0 })]
    [InlineData(0b0111, false, new[] { 0, 0, 0, 1.0 })]
    [InlineData(0b1111, false, new[] { 0.0, 0, 0, 0 })]
    public void UnplannedPatternsAreInterpolated(int pattern, bool whole, double[] expected) =>
        Assert.Equal(
            expected,
            Interpolation.Shares(
                [(0, [1, 0, 0, 0]), (0b0001, [0, 0.5, 0.5, 0]), (0b0010, [0.5, 0, 0.25, 0.25])],
                pattern,
                paths: 4,
                whole
            )
        );

    private static IEnumerable<double[][]> Choices(Demand demand, int situation = 0) =>
        situation == demand.Situations.Length
            ?
            [
                [],
            ]
            : from path in Enumerable.Range(0, demand.Paths.Length)
            where demand.MayUse(situation, path)
            from rest in Choices(demand, situation + 1)
            select rest.Prepend([.. demand.Paths.Select((_, other) => other == path ? 1.0 : 0)]).ToArray();

    private static Lab Random(int seed, int routers, int tunnels)
    {
        var random = new Random(seed);
        return new Lab(
            "random",
            Waxman.Make(routers, 3.3, random),
            [
                .. Enumerable
                    .Range(0, tunnels)
                    .Select(index => new Tunnel(
                        $"t{index}",
                        index % routers,
                        (index + random.Next(1, routers)) % routers,
                        random.Next(1, 10) * Units.Mega
                    )),
            ]
        );
    }

    private static Lab With(Lab lab, string scheme) =>
        lab with
        {
            Settings = lab.Settings with
            {
                Protection = lab.Settings.Protection with { Scheme = scheme, Against = Against.Nodes },
            },
        };

    private static double Cost(Lab lab, string scheme)
    {
        var plan = With(lab, scheme).Plan();
        return new SchemeOptions(lab.Settings.Protection.Options).Word(Goal.Option) == "utilisation"
            ? plan.Utilisation()
            : plan.Working.Sum() + plan.Spare.Sum();
    }
}

using System.Text.Json.Nodes;
using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Simulation;
using Emulator.Tests.Support;

namespace Emulator.Tests.Experiments.Results;

/// <summary>
/// <c>run</c> reads its plan from the routers, and <c>plan</c> computes one. Head-ends race, so they may choose other paths than
/// the planner does. These labs leave no choice, and then every figure must be the same.
/// </summary>
public class AgreementTests
{
    private static readonly string[] Labs =
    [
        // Priced ring.
        """
            defaults: {capacity: 1G}
            links: [[A, B], {ends: [B, C], cost: 3}, [C, D], {ends: [D, E], capacity: 400M}, [E, A]]
            tunnels:
              - {name: one, from: A, to: C, bandwidth: 100M}
              - {name: two, from: D, to: E, bandwidth: 60M}
              - {name: three, from: B, to: C, bandwidth: 40M, protection-level: 0.5}
              - {name: four, from: E, to: B, bandwidth: 25M, protected: false}
            """,
        // Ring with a stub, against routers.
        """
            defaults: {capacity: 100M}
            links: [[A, B], [B, C], [C, D], [D, E], [E, A], [C, F]]
            tunnels: [{name: one, from: A, to: F, bandwidth: 10M}, {name: two, from: D, to: B, bandwidth: 20M}]
            protection: {against: all}
            """,
        // Thin link and an island.
        """
            defaults: {capacity: 100M}
            links: [[A, B], [B, C], {ends: [C, A], capacity: 20M}, [X, Y]]
            tunnels: [{name: wide, from: A, to: B, bandwidth: 50M}, {name: lost, from: A, to: X, bandwidth: 5M}]
            """,
        // Too wide for any link.
        """
            defaults: {capacity: 100M}
            links: [[A, B], [B, C], [C, A]]
            tunnels: [{name: huge, from: A, to: B, bandwidth: 300M}]
            """,
    ];

    public static TheoryData<string> Schemes =>
        [.. SchemeCatalog.All.Where(entry => !entry.Create(SchemeOptions.Defaults).IsPlanOnly).Select(entry => entry.Name)];

    [Theory]
    [MemberData(nameof(Schemes))]
    public void RunAndPlanPrintTheSameFigures(string scheme) => Assert.All(Labs, text => AssertAgreement(text, scheme));

    [Theory]
    [InlineData("ssr")]
    [InlineData("no-sharing")]
    [InlineData("spm")]
    [InlineData("bypass")]
    [InlineData("segments")]
    public void TheyAlsoAgreeWhereSomeTunnelsReserveNothing(string scheme) =>
        AssertAgreement(
            """
            defaults: {capacity: 1G}
            links: [[A, B], [B, C], [C, D], [D, E], [E, A]]
            tunnels:
              - {name: own, from: A, to: B, bandwidth: 100M}
              - {name: shares, from: D, to: E, bandwidth: 70M, scheme: ssp}
              - {name: adds, from: A, to: C, bandwidth: 30M, scheme: ssp}
            """,
            scheme
        );

    [Fact]
    public void TheFinalPlanOfIpRoutingCountsOnlyOnLinksThatAreUp()
    {
        // A-B is down, so the tunnel runs A-C-B, and only a failure of A-C can still move it: to A-D-C-B.
        var result = TestLab.Run(
            """
            links: [[A, B], [A, C], [C, B], [A, D], [D, C]]
            tunnels: [{from: A, to: B, bandwidth: 10M}]
            protection: {scheme: ssp}
            events: [{at: 1s, fail: {link: [A, B]}}]
            """
        );

        Assert.Equal([0, 0, 0, 0, 0, 0, 10, 0, 10, 0], result.Final.Plan.Spare.Select(spare => spare / Units.Mega));
        Assert.Equal(0, result.Final.ReservedSpare.Sum());
    }

    private static void AssertAgreement(string text, string scheme)
    {
        var stop = TestContext.Current.CancellationToken;
        var lab = TestLab.Parse(text, $"protection.scheme={scheme}");
        if (scheme is "random-backup" or "min-cost")
        {
            // These two draw the working path at random, and each head-end has dice of its own.
            lab = lab with { Tunnels = [.. lab.Plan(stop).Placements.Select(each => each.Tunnel with { Path = each.Working })] };
        }

        var planned = Figures(lab.Plan(stop));
        var read = Figures(VirtualRun.Of(lab.ForRouters(stop: stop), stop: stop).Settled.Plan);
        var differences =
            from key in planned.Keys.Union(read.Keys)

            where planned.GetValueOrDefault(key) != read.GetValueOrDefault(key)
            select $"{key}: {planned.GetValueOrDefault(key)} in the plan, {read.GetValueOrDefault(key)} in the run";
        Assert.Equal("", string.Join('\n', differences));
    }

    /// <summary>Each value of the plan's document by its path, and what only the text shows. Only a planner reports its search, its metrics, what it leaves unrepaired and the capacity by phase.</summary>
    private static Dictionary<string, string> Figures(Plan plan)
    {
        var document = PlanJson.Of(plan);
        document.Remove("search");
        document["links"]!.AsArray().ToList().ForEach(link => link!.AsObject().Remove("metric"));
        document["tunnels"]!.AsArray().ToList().ForEach(tunnel => tunnel!.AsObject().Remove("unrepaired"));
        Array.ForEach(["spareDuringRepair", "spareAfterConvergence"], field => document["totals"]!.AsObject().Remove(field));
        document["utilisation"] = plan.Schemes.Any(scheme => scheme.Family.PlansLoads) ? Math.Round(plan.Utilisation(), 5) : null;
        return Leaves(document, "").ToDictionary();
    }

    private static IEnumerable<(string Path, string Value)> Leaves(JsonNode? node, string path) =>
        node switch
        {
            JsonObject members => members.SelectMany(member => Leaves(member.Value, $"{path}/{member.Key}")),
            JsonArray items when items.Any(item => item is JsonObject) => items.SelectMany(
                (item, index) => Leaves(item, $"{path}/{index}")
            ),
            _ => [(path, node?.ToJsonString() ?? "null")],
        };
}

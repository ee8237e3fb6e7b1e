using Emulator.Experiments;
using Emulator.Model;
using Emulator.Simulation;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection.Recovery.Segments;

public class RouteAndMapTests
{
    [Fact]
    public void A_protection_level_does_not_let_a_backup_onto_a_link_that_lacks_room()
    {
        // Segments book the whole 10M, so the short way from W to Z is closed to them.
        var plan = TestLab
            .Parse(
                """
                defaults: {capacity: 100M}
                routers: {S: {domain: s}, T: {domain: t},
                  X: {domain: m}, W: {domain: m}, Y: {domain: m}, Z: {domain: m}, M: {domain: m}}
                links:
                  - [S, X]
                  - [X, M]
                  - [M, Y]
                  - [Y, T]
                  - {ends: [S, W], metric: 5}
                  - [W, M]
                  - [M, Z]
                  - {ends: [Z, T], metric: 5}
                  - {ends: [W, Z], capacity: 6M}
                tunnels: [{from: S, to: T, bandwidth: 10M, protection-level: 0.5}]
                """,
                "protection.scheme=route-and-map"
            )
            .Plan(TestContext.Current.CancellationToken);

        Assert.NotEmpty(plan.Placements[0].Segments);
        Assert.All(plan.Spare.Index(), arc => Assert.True(arc.Item <= plan.Network.LinkOf(arc.Index).Capacity));
    }

    private const string Scheme = "protection.scheme=route-and-map";

    [Theory]
    [InlineData("links")]
    [InlineData("nodes")]
    public void Requests_inside_one_domain_are_protected(string against)
    {
        var plan = TestLab
            .Load("labs/papers/liu-five-node.yaml", null, Scheme, $"protection.against={against}")
            .Plan(TestContext.Current.CancellationToken);

        RandomDomains.AssertHolds(plan);
        Assert.All(plan.Placements, placement => Assert.NotEmpty(placement.Segments));
    }

    [Fact]
    public void An_explicit_path_is_kept_and_its_backup_avoids_the_srlg()
    {
        var lab = TestLab.Parse(
            """
            links: [{ends: [A, B], srlgs: [duct]}, [B, C], {ends: [A, C], srlgs: [duct]}, [A, D], [D, C]]
            tunnels: [{from: A, to: C, path: [A, B, C]}]
            """,
            Scheme,
            "protection.against=srlgs"
        );
        var placement = lab.Plan(TestContext.Current.CancellationToken).Placements[0];

        Assert.Equal(lab.Tunnels[0].Path, placement.Working);
        Assert.Equal([3, 4], Assert.Single(placement.Segments).Backup.Arcs.Select(Arc.Link));
    }

    [Theory]
    [InlineData(Scheme)]
    [InlineData("protection.scheme=map-and-route-exact")]
    public void Routers_refuse_it_as_bad_input(string scheme)
    {
        var lab = TestLab.Parse(TestLab.Ring, scheme);

        var bad = Assert.Throws<InputException>(() => VirtualRun.Of(lab, stop: TestContext.Current.CancellationToken));
        Assert.Contains("Use plan", Assert.Single(bad.Problems).Fix);
    }
}

using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection.Diagnosing;

/// <summary>Cases that are small enough to work out by hand.</summary>
public class DiagnosisTests
{
    /// <summary>The tunnel runs on A-B, and the only other way has 4M and 7M for its 10M.</summary>
    private const string ThinDetour = """
        links: [{ends: [A, B], capacity: 10M}, {ends: [A, C], capacity: 4M}, {ends: [B, C], capacity: 7M}]
        tunnels: [{from: A, to: B, bandwidth: 10M, path: [A, B]}]
        """;

    /// <summary>Beside A-B there is a way of two links that is too thin, and one of three that has room.</summary>
    private const string LongDetour = """
        defaults: {capacity: 10M}
        links: [[A, B], {ends: [A, C], capacity: 4M}, [C, B], [A, D], [D, E], [E, B]]
        tunnels: [{from: A, to: B, bandwidth: 10M, path: [A, B]}]
        """;

    [Theory]
    [InlineData("ssr")]
    [InlineData("no-sharing")]
    [InlineData("min-cost")]
    [InlineData("ssr-plus")]
    [InlineData("bypass")]
    [InlineData("detour")]
    [InlineData("segments")]
    [InlineData("map-and-route")]
    [InlineData("spm")]
    [InlineData("ispm")]
    public void PlannerAndRoutersNameTheLinksThatAreShort(string scheme)
    {
        var lab = TestLab.Parse(ThinDetour).Under(scheme);

        foreach (var plan in new[] { lab.Planned(), Settled(lab) })
        {
            var tunnel = PlanJson.Of(plan)["tunnels"]![0]!;
            Assert.EndsWith(
                "Short of capacity: link A-C from A by 6M, link B-C from C by 3M.",
                (string)tunnel["unprotectedBecause"]!
            );
            Assert.Equal("""["capacity"]""", tunnel["unprotectedCauses"]!.ToJsonString());
            Assert.Equal(
                """[{"link":"A-C","from":"A","amount":6},{"link":"B-C","from":"C","amount":3}]""",
                tunnel["shortages"]!.ToJsonString()
            );
        }
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("ssr-plus")]
    [InlineData("bypass")]
    [InlineData("segments")]
    [InlineData("ispm")]
    public void ABlockedTunnelNamesThePathThatLacksLeast(string scheme)
    {
        var lab = TestLab.Parse(ThinDetour.Replace("10M, path: [A, B]", "12M")).Under(scheme);

        Assert.All([lab.Planned(), Settled(lab)], plan =>
            Assert.Equal(
                "It is blocked: no path has room for it. Short of capacity: link A-B from A by 2M.",
                First(plan).Sentence
            )
        );
    }

    [Theory]
    [InlineData("candidate paths", "min-cost", "fallback=none", "extra-hops=0")]
    [InlineData("length of segments", "segments", "limits=hard", "backup-limit=2")]
    [InlineData("length of segments", "segments", "limits=hard", "backup-limit=1")]
    [InlineData("option paths", "spm", "paths=1")]
    public void ASchemesLimitIsNotBlamedOnCapacity(string limit, string scheme, params string[] options)
    {
        var exposure = First(TestLab.Parse(LongDetour).Under(scheme, options).Planned());

        Assert.Equal([ExposureCause.Scheme], exposure.Causes);
        Assert.Contains(limit, exposure.Sentence);
        Assert.Empty(exposure.Shortages);
    }

    [Fact]
    public void APlannedBackupWithoutRoomIsNamedAlthoughAnotherHasRoom()
    {
        var lab = TestLab.Parse(LongDetour.Replace("path: [A, B]", "planned: {working: [A, B], backup: [A, C, B]}"));

        Assert.Equal("Its planned backup has no room. Short of capacity: link A-C from A by 6M.", First(Settled(lab)).Sentence);
    }

    [Fact]
    public void AWorkingPathThatCutsOffEveryBackupIsATrap()
    {
        var lab = TestLab.Parse(
            """
            links: [[A, B], [B, C], [C, D], [A, C], [B, D]]
            tunnels: [{from: A, to: D, path: [A, B, C, D]}]
            """
        );

        Assert.Equal([ExposureCause.Trap], First(lab.Planned()).Causes);
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("bypass")]
    [InlineData("segments")]
    [InlineData("spm")]
    [InlineData("ecmp")]
    public void AFailureThatIsStillInForceIsNotBlamedOnCapacity(string scheme)
    {
        const string cut = "\nevents: [{at: 1s, fail: {link: [A, B]}}";

        Assert.Equal("With link A-B down, no path avoids link A-D or link D-E or link E-C.", Final(cut + "]").Sentence);
        Assert.Equal(
            "With link A-B and router D down, no path joins its ends.",
            Final(cut + ", {at: 2s, fail: {router: D}}]").Sentence
        );

        Exposure Final(string events) => First(TestLab.Run(TestLab.Ring + events, $"protection.scheme={scheme}").Final.Plan);
    }

    private static Exposure First(Plan plan) => plan.Exposure(plan.Placements[0]);

    private static Plan Settled(Lab lab) =>
        lab.ForRouters(stop: TestContext.Current.CancellationToken).Settled().Run.Settled.Plan;
}

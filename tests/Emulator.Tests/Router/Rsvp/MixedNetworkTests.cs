using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Protection.Diagnosing;
using Emulator.Simulation.Checking;
using Emulator.Tests.Support;

namespace Emulator.Tests.Router.Rsvp;

/// <summary>Every family with the null labels that other routers give, and beside a router that knows only RFC 3209.</summary>
public class MixedNetworkTests
{
    /// <summary>The tunnel takes the top row. Every router of it has a link to the bottom row.</summary>
    private const string Ladder = """
        defaults: {capacity: 100M, delay: 1ms}
        links: [[A, B], [B, C], [C, D], [A, E], [E, F], [F, G], [G, D], {ends: [B, F], metric: 2}, {ends: [C, G], metric: 2}]
        tunnels: [{name: t, from: A, to: D, bandwidth: 10M}]
        protection: {wait-to-restore: 100ms}

        """;

    private static readonly string[] Cuts = ["A, B", "B, C", "C, D"];

    public static TheoryData<string> Schemes => ["ssr", "no-sharing", "bypass", "detour", "segments", "spm"];

    [Theory]
    [MemberData(nameof(Schemes))]
    public void NullLabelsChangeNoOutage(string scheme) => Assert.All(Cuts, cut =>
        {
            var usual = Outage(Cut(cut, scheme).Passes());
            Assert.All([("implicit-null", 3), ("explicit-null", 0)], given =>
            {
                var result = Cut(cut, scheme, $"signalling.egress-label={given.Item1}").Passes();
                Assert.Equal(usual, Outage(result));
                Assert.Contains(result.Settled.Routers[3]!.Lsps, lsp => lsp.InLabel == given.Item2);
            });
        });

    [Theory]
    [MemberData(nameof(Schemes))]
    public void APlainRouterOnTheBackupsCostsNoProtection(string scheme) => Assert.All(Cuts, cut =>
        {
            var result = Cut(cut, scheme, "signalling.only-rfc3209=F").Passes();

            Assert.Null(result.Settled.Plan.UnprotectedBecause(result.Settled.Plan.Placements[0]));
            Assert.Equal(Outage(Cut(cut, scheme).Passes()), Outage(result));
            Assert.Contains(result.Limitations, sentence =>
                sentence.Contains(scheme == "spm" ? "no BFD on its LSPs through F" : "to F as plain LSPs")
            );
        });

    [Theory]
    [MemberData(nameof(Schemes))]
    public void APlainRouterOnTheWorkingPathLeavesTheTunnelProtectedOrSaysWhyNot(string scheme) => Assert.All(Cuts, cut =>
        {
            var result = Cut(cut, scheme, "signalling.only-rfc3209=B").Passes();

            var isLocal = scheme is "bypass" or "detour";
            Assert.Equal(isLocal, result.Settled.Plan.UnprotectedBecause(result.Settled.Plan.Placements[0]) is not null);
            Assert.Equal(
                isLocal,
                result.Limitations.Any(sentence => sentence.StartsWith("B knows only RFC 3209", StringComparison.Ordinal))
            );
            Assert.InRange(Outage(result), 1, 20);
        });

    [Theory]
    [MemberData(nameof(Schemes))]
    public void TheInvariantsHoldThroughRandomFailures(string scheme)
    {
        var lab = TestLab.Parse(
            Ladder,
            $"protection.scheme={scheme}",
            "signalling.only-rfc3209=C",
            "signalling.egress-label=implicit-null"
        );

        Assert.Empty(
            Check
                .Run(lab, seeds: 3, shrink: false, stop: TestContext.Current.CancellationToken)
                .Failed.SelectMany(seed => seed.Violations)
        );
    }

    [Fact]
    public void TheHopBeforeAPlainRouterConfirmsASignalledActivation() =>
        Assert.InRange(
            Outage(Cut("B, C", "ssr", "signalling.only-rfc3209=F", "signalling.activation=signalled").Passes()),
            1,
            20
        );

    private static double Outage(RunResult result) => Assert.Single(result.Events[0].Tunnels).Outage.TotalMilliseconds;

    private static Lab Cut(string link, string scheme, params string[] settings) =>
        TestLab.Parse(
            Ladder + $"events: [{{at: 0s, fail: {{link: [{link}]}}}}, {{at: 500ms, repair: {{link: [{link}]}}}}]",
            [$"protection.scheme={scheme}", .. settings]
        );
}

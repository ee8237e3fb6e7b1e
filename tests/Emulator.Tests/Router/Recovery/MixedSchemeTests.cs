using Emulator.Experiments;
using Emulator.Experiments.Comparing;
using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Model;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Simulation;
using Emulator.Simulation.Checking;
using Emulator.Tests.Support;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Router.Recovery;

/// <summary>Tunnels with schemes of their own, in one network.</summary>
public sealed class MixedSchemeTests
{
    private const string Links = "links: [[A, B], [B, C], [A, D], [D, C], [A, E], [E, C]]\n";

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public void A_tunnel_with_both_loses_as_little_as_a_bypass_and_ends_on_its_standby()
    {
        var result = TestLab.Load("labs/mixed.yaml").Passes();

        // The ingress is 15 ms from the cut. Its packets of those 30 ms are lost, and 5 ms more were on the link itself.
        Assert.Equal([36, 6, 6], result.Events[0].Tunnels.Select(tunnel => tunnel.Outage.TotalMilliseconds), (a, b) =>
            Math.Abs(a - b) <= 1
        );
        Assert.Equal(result.Settled.Plan.Placements[2].Backup, result.Final.Plan.Placements[2].Working);
        Assert.Equal(MoveReason.Switched, result.Events[0].Tunnels[2].Move);
    }

    [Fact]
    public void Backups_of_different_families_share_spare_capacity()
    {
        var lab = TestLab.Parse(
            """
            links: [[A, B], [C, D], [A, X], [C, X], [X, Y], [Y, B], [Y, D]]
            tunnels: [{from: A, to: B, bandwidth: 10M, scheme: bypass}, {from: C, to: D, bandwidth: 10M, scheme: ssr}]
            """
        );

        // Both backups have three links, and X-Y holds one tunnel's worth for the two.
        Assert.Equal(50 * Units.Mega, lab.Plan(Stop).Spare.Sum());
        Assert.Equal(50 * Units.Mega, lab.Passes().Settled.Plan.Spare.Sum());
    }

    [Theory]
    [InlineData("[detour, no-sharing]")]
    [InlineData("[detour, ssr]")]
    [InlineData("[bypass, no-sharing]")]
    [InlineData("[bypass, ssr]")]
    public void A_local_backup_and_a_standby_on_one_link_are_booked_as_planned(string scheme)
    {
        var lab = TestLab.Parse($"links: [[A, B], [A, C], [C, B]]\ntunnels: [{{from: A, to: B, scheme: {scheme}}}]");

        Assert.Equal(lab.Plan(Stop).Spare, lab.Passes().Settled.Plan.Spare);
    }

    [Fact]
    public void A_planned_backup_is_signalled_beside_the_bypasses()
    {
        var result = TestLab.Run(
            Links + "tunnels: [{from: A, to: C, planned: {working: [A, B, C], backup: [A, E, C]}}]",
            "protection.scheme=bypass"
        );

        Assert.Equal("AEC", result.Spell(result.Settled.Plan.Placements[0].Backup));
        Assert.Equal(2, result.Settled.Plan.Placements[0].Segments.Count);
    }

    [Theory]
    [InlineData("[bypass, detour]", "would each want to switch the same traffic")]
    [InlineData("[ssr, raft]", "would each want to switch the same traffic")]
    [InlineData("[bypass, spm]", "no second scheme can join")]
    [InlineData("map-and-route", "cannot run beside ssr")]
    [InlineData("bypas", "There is no scheme")]
    public void A_combination_that_cannot_work_is_refused(string scheme, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => TestLab.Parse($"{Links}tunnels: [{{from: A, to: C, scheme: {scheme}}}]")).Message
        );

    [Fact]
    public void A_comparison_has_a_row_for_the_lab_as_it_is_written()
    {
        var lab = TestLab.Load("labs/mixed.yaml");

        var rows = new Comparison(lab, ["ssr"], new Problems("test")).Run((_, _) => { }, Stop).Rows;

        Assert.Equal(["ssr", "mixed"], rows.Select(row => row.Name));
        Assert.Equal(lab.Plan(Stop).Spare, rows[1].Plan.Spare);
    }

    [Theory]
    [InlineData("spm", "")]
    [InlineData("ispm", "")]
    [InlineData("fspm", "")]
    [InlineData("ssr", ", scheme: spm")]
    public void A_stored_plan_of_multipaths_is_signalled_as_it_is(string scheme, string own)
    {
        using var folder = new TempFolder();
        var network =
            Links + "protection: {against: nodes}\ntunnels: [{from: B, to: D, bandwidth: 3M}, {from: A, to: C, bandwidth: 6M";
        var plan = TestLab.Parse($"{network}{own}}}]", $"protection.scheme={scheme}").Plan(Stop);
        var file = new Problems(folder.Write("plan.json", Json.Text(PlanJson.Of(plan))));

        var lab = TestLab.Parse(network + "}]").WithPlanFile(file);

        Assert.False(lab.NeedsPlan());
        var settled = lab.Passes().Settled.Plan;
        Assert.Equal(plan.Working, settled.Working);
        Assert.Equal(plan.Spare, settled.Spare);
    }

    [Theory]
    [InlineData("""{"00": [0.5, 0.5], "10": [0, 1]}""", "no split for the pattern 01")]
    [InlineData("""{"00": [0.5, 0.6], "10": [0, 1], "01": [1, 0]}""", "no split of 2 paths for the pattern 00")]
    [InlineData("""{"00": [0.5, 0.5], "10": [1, 0], "01": [1, 0]}""", "no split of 2 paths for the pattern 10")]
    [InlineData("""{"00": [1], "10": [0, 1], "01": [1, 0]}""", "no split of 2 paths for the pattern 00")]
    public void A_stored_plan_with_a_bad_split_is_refused(string splits, string cause)
    {
        using var folder = new TempFolder();
        var file = folder.Write(
            "plan.json",
            $$"""{"scheme": "spm", "tunnels": [{"name": "t", "paths": [["A-B", "B-C"], ["A-D", "D-C"]], "splits": {{splits}} }]}"""
        );
        var lab = TestLab.Parse(Links + "tunnels: [{name: t, from: A, to: C}]");

        Assert.Contains(cause, Assert.Throws<InputException>(() => lab.WithPlanFile(new Problems(file))).Message);
    }

    [Fact]
    public void A_standby_that_moves_only_to_save_capacity_preempts_nobody()
    {
        var lab = TestLab.Cost239();
        lab = lab with
        {
            Tunnels = [.. lab.Tunnels.Take(40).Select(tunnel => tunnel with { SetupPriority = 2, HoldPriority = 2 })],
        };
        var network = new VirtualNetwork(lab);
        var session = new Emulator.Experiments.Running.LabSession(lab, network);
        var routers = lab.Network.Routers.Select((_, index) => network.Router(index)!).ToList();
        var moves = new Moves();
        routers.ForEach(router => router.Rsvp.Lsps.Extensions.Add(moves));

        Assert.Null(session.Settle());

        Assert.Equal([Tunnel.LowestPriority], moves.Priorities);
        Assert.All(routers.SelectMany(router => router.Rsvp.Lsps.All), lsp => Assert.Equal(2, lsp.Path.SessionAttribute!.Setup));
    }

    [Fact]
    public void Random_schedules_keep_the_invariants() =>
        Assert.Empty(
            Check
                .Run(TestLab.Load("labs/mixed.yaml"), seeds: 5, shrink: false, stop: Stop)
                .Failed.SelectMany(seed => seed.Violations)
        );

    private sealed class Moves : ILspExtension
    {
        public HashSet<int> Priorities { get; } = [];

        public void Accepted(LspState lsp)
        {
            if (SpareQuota.In(lsp.Path) is not null)
            {
                Priorities.Add(lsp.Path.SessionAttribute!.Setup);
            }
        }
    }
}

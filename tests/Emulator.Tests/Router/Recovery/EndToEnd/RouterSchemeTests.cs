using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Router.Runtime;
using Emulator.Simulation;
using Emulator.Tests.Support;

namespace Emulator.Tests.Router.Recovery.EndToEnd;

/// <summary>The schemes in the routers, on flooded state alone.</summary>
public sealed class RouterSchemeTests
{
    private const string Mesh = "papers/liu-cost239.yaml";

    [Fact]
    public void The_adjustment_phase_moves_backups_by_make_before_break()
    {
        var lab = SchemeLabs.Shipped(Mesh);

        var (adjusted, moves) = Run(lab.Under("min-cost"));
        var (admitted, none) = Run(lab.Under("min-cost", "adjust-iterations=0"));

        Assert.NotEmpty(moves);
        Assert.Empty(none);
        Assert.True(adjusted.Settled.Plan.Cost < admitted.Settled.Plan.Cost);
    }

    [Fact]
    public void Head_ends_keep_to_the_iteration_limit_and_the_threshold()
    {
        var lab = SchemeLabs.Shipped("papers/lo-chuang-d.yaml");
        lab = lab with { Tunnels = [.. lab.Tunnels.Take(60)] };

        var once = Run(lab.Under("min-cost", "adjust-iterations=1")).Moves;

        Assert.InRange(once.Count, 1, Run(lab.Under("min-cost")).Moves.Count - 1);
        Assert.Empty(Run(lab.Under("min-cost", "adjust-threshold=1")).Moves);
    }

    [Fact]
    public void Rows_matrices_and_fmts_each_carry_g_and_totals_flood_least()
    {
        string[] sources = ["rows", "matrices", "fmt", "totals"];

        var runs = sources.ToDictionary(
            source => source,
            source => Run(SchemeLabs.Shipped(Mesh, $"flooding.only={source}")).Result
        );

        var (planned, blind) = (SchemeLabs.Shipped(Mesh).Planned().Cost, runs["totals"]);
        Assert.All(sources[..3], source =>
        {
            Assert.InRange(runs[source].Settled.Plan.Cost, 0.9 * planned, 0.9 * blind.Settled.Plan.Cost);
            Assert.True(Flooded(blind) < Flooded(runs[source]));
        });

        static long Flooded(RunResult run) => run.Control.ToDictionary()[ControlProtocol.Ospf].Bytes;
    }

    [Fact]
    public void A_backup_outside_the_candidate_set_is_owed_only_with_the_fallback()
    {
        var lab = SchemeLabs.Written(
            """
            links: [[A, B], {ends: [A, C], capacity: 1M}, [C, B], [A, D], [D, E], [E, B]]
            tunnels: [{from: A, to: B, bandwidth: 2M}]
            """
        );

        Assert.Null(Backup("fallback=none"));
        Assert.Equal(3, Backup("fallback=any-path"));

        int? Backup(string option) =>
            Run(lab.Under("min-cost", "extra-hops=0", option)).Result.Settled.Plan.Placements[0].Backup?.Hops;
    }

    [Fact]
    public void Random_choices_follow_the_seed()
    {
        var lab = SchemeLabs.Shipped("papers/liu-five-node.yaml").Under("random-backup") with { Expect = new() };

        Assert.NotEqual(Paths(lab), Paths(lab with { Seed = 2 }));

        static string Paths(Lab seeded) => string.Join(',', Run(seeded).Result.Settled.Plan.Placements.Select(p => p.Working));
    }

    [Fact]
    public void A_solvers_plan_is_signalled_as_it_is()
    {
        var lab = SchemeLabs.Shipped(Mesh).Under("ssr-plus", "effort=0.05");

        var settled = Run(lab.ForRouters(stop: TestContext.Current.CancellationToken)).Result.Settled.Plan;

        var plan = lab.Planned();
        Assert.Equal(plan.Placements.Select(p => (p.Working, p.Backup)), settled.Placements.Select(p => (p.Working, p.Backup)));
        Assert.Equal(plan.Spare, settled.Spare);
    }

    /// <summary>
    /// With the tunnel of each backup that came up while the one before it, for the same working LSP, still stood.
    /// </summary>
    private static (RunResult Result, List<string> Moves) Run(Lab lab)
    {
        List<string> moves = [];
        HashSet<string> backed = [];
        var result = VirtualRun.Of(
            lab,
            booted: session =>
                session.Heard += (_, _, heard) =>
                {
                    if (heard is LspEstablished { Role: LspRole.Working } working)
                    {
                        backed.Remove(working.Tunnel);
                    }
                    else if (heard is LspEstablished backup && !backed.Add(backup.Tunnel))
                    {
                        Assert.True(backup.Replaces);
                        moves.Add(backup.Tunnel);
                    }
                },
            stop: TestContext.Current.CancellationToken
        );
        Assert.Empty(result.Violations);
        return (result, moves);
    }
}

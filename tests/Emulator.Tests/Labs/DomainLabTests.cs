using System.Text.Json.Nodes;
using CsCheck;
using Emulator.Experiments;
using Emulator.Labs.Generating;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Simulation.Checking;
using Emulator.Tests.Live;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs;

public class DomainLabTests
{
    [Fact]
    public void Five_joined_real_networks_survive_every_failure_that_their_topology_allows()
    {
        // The lab is the one that the manual shows, beside the files that it names.
        using var folder = new TempFolder();
        var text = File.ReadAllText(Path.Combine(Needs.Repository, "docs", "domains.md"))
            .Split("```yaml")
            .Single(block => block.Contains("name: five-networks", StringComparison.Ordinal))
            .Split("```")[0];
        foreach (var name in new[] { "Rediris", "Garr200404", "Renater2004", "Surfnet" })
        {
            File.Copy(Needs.Shared($"data/topology-zoo/{name}.graphml"), folder[$"{name}.graphml"]);
        }

        File.Copy(Needs.Shared("data/sndlib/nobel-eu.txt"), folder["nobel-eu.txt"]);
        var plan = TestLab.Load(folder.Write("five.yaml", text)).Plan(TestContext.Current.CancellationToken);

        Assert.Equal((149, 1000), (plan.Network.Routers.Count, plan.Placements.Count));
        RandomDomains.AssertHolds(plan);
        Assert.All(plan.Placements, placement =>
            Assert.DoesNotContain(plan.Failures.Cutting(placement.Working!).Select(k => plan.Failures[k]), failure =>
                BackupSegment.Recovering(placement.Working!, placement.Segments, failure) is null
                && plan.Network.Joins(placement.Tunnel.From, placement.Tunnel.To, failure.Links)
            )
        );
    }

    [Fact]
    public void No_single_failure_splits_generated_domains() =>
        Gen.Select(Gen.Int[2, 6], Gen.Int[4, 9], Gen.Int[2, 4], Gen.Int[1, 1000])
            .Holds(
                given =>
                {
                    var options = new Dictionary<string, string>
                    {
                        ["domains"] = $"{given.Item1}",
                        ["routers"] = $"{given.Item2}",
                        ["neighbours"] = $"{given.Item3}",
                    };
                    var network = JoinedDomains.Kind.Make(new SchemeOptions(options), new Random(given.Item4));

                    Assert.Equal(given.Item1, network.Routers.DistinctBy(router => router.Domain).Count());
                    Assert.Distinct(network.Links.Select(link => link.Name));
                    Assert.All(new FailureSet(network, Against.Nodes).Failures, failure =>
                        Assert.DoesNotContain(
                            Enumerable.Range(0, network.Routers.Count).Where(router => router != failure.Router),
                            router => !network.Joins(failure.Router == 0 ? 1 : 0, router, failure.Links)
                        )
                    );
                },
                iter: 30
            );

    [Fact]
    public void The_shipped_lab_meets_its_expectations_and_its_hidden_failures_have_a_detection_time()
    {
        var result = TestLab.Load("labs/domains.yaml").Passes();

        var switched = result.Events[0].Tunnels.Where(tunnel => !tunnel.EndFailed && tunnel.LostProbes > 0).ToList();
        Assert.NotEmpty(switched);
        Assert.All(switched, tunnel => Assert.NotNull(tunnel.Detect));
    }

    [Fact]
    public void A_random_schedule_is_a_lab_that_the_reader_accepts()
    {
        var lab = TestLab.Load("labs/domains.yaml");

        RandomDomains.ForSeeds(
            seed => Assert.NotEmpty(TestLab.Parse(LabWriter.Write(RandomSchedule.For(lab with { Seed = seed }))).Events),
            count: 20
        );
    }

    [Fact]
    public void A_study_counts_what_can_be_counted_by_hand()
    {
        // Each request has 4 working links, as few as can be, and a backup of 5 that it can share with no other.
        var outcome = Shell.Mplsemu(
            "study",
            "labs/live-domains.yaml",
            "--set",
            "study.ends=tunnels",
            "--loads",
            "2",
            "--seeds",
            "1",
            "--measures",
            "overhead,sharing,flooded-edges,advertised-srvegs,mapping-gap",
            "--json"
        );

        // The overlay has 4 inter-domain links and 4 intra-paths in the middle and 1 in the west, each way. M and A are inner.
        Assert.Equal(
            [1.25, 0, 18, 2, 0],
            JsonNode.Parse(outcome.Output)!["points"]![0]!["measures"]!.AsObject().Select(each => (double)each.Value!["mean"]!)
        );
    }
}

[Collection(nameof(LiveLabs))]
public class LiveDomainTests
{
    [Fact]
    public void Three_domains_run_live_and_restore_a_failure_that_the_head_end_cannot_see()
    {
        Rig.NeedsRoot();
        var result = JsonNode.Parse(
            Rig.Succeeds(Shell.Mplsemu("run", "labs/live-domains.yaml", "--live", "--set", Rig.SlowBfd, "--json"))
        )!;

        Assert.NotEmpty(result["settled"]!["tunnels"]![0]!["segments"]!.AsArray());
        Assert.True((bool)result["events"]![0]!["tunnels"]![0]!["restored"]!);
    }
}

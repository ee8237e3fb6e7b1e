using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Emulator.Experiments;
using Emulator.Experiments.Comparing;
using Emulator.Model;
using Emulator.Tests.Support;

namespace Emulator.Tests.Cli;

public sealed class CommandTests
{
    private const string FiveNodes = "labs/papers/liu-five-node.yaml";

    [Fact]
    public void Compare_writes_json_csv_and_charts()
    {
        using var folder = new TempFolder();

        var outcome = Shell.Mplsemu("compare", FiveNodes, "--schemes", "raft,ssr", "--json", "--out", folder.Root);

        var ssr = JsonNode.Parse(outcome.Output)!["schemes"]![1]!;
        Assert.Equal((0, 22.0, 0.0), (outcome.ExitCode, (double)ssr["spare"]!, (double)ssr["gap"]!));
        Assert.StartsWith("ssr,26,22,", File.ReadAllLines(folder["compare.csv"])[2]);
        Assert.Contains("LP bound", XDocument.Load(folder["redundancy.svg"]).Root!.Value);
    }

    [Fact]
    public void Study_writes_a_chart_of_each_measure_and_spares_a_users_file()
    {
        using var folder = new TempFolder();
        string[] command = ["study", "labs/papers/li-yeung-1.yaml", "--scheme", "scw", "--seeds", "2", "--out", folder.Root];
        folder.Write("blocking.svg", "mine");

        Assert.Equal(2, Shell.Mplsemu(command).ExitCode);
        Assert.Equal("mine", File.ReadAllText(folder["blocking.svg"]));

        File.Delete(folder["blocking.svg"]);
        Assert.Contains("±", Shell.Mplsemu(command).Output);
        Assert.Contains("scw", XDocument.Load(folder["blocking.svg"]).Root!.Value);
        Assert.Equal(1 + (6 * 4), File.ReadAllLines(folder["study.csv"]).Length);
    }

    [Fact]
    public void Schemes_lists_each_with_its_source()
    {
        var listed = JsonNode.Parse(Shell.Mplsemu("schemes", "--json").Output)!["schemes"]!.AsArray();

        Assert.Equal(SchemeCatalog.All.Select(entry => entry.Name), listed.Select(scheme => (string)scheme!["name"]!));
        Assert.All(listed, scheme => Assert.NotEmpty((string)scheme!["source"]!));
    }

    [Fact]
    public void Run_signals_a_plan_file()
    {
        using var folder = new TempFolder();
        var plan = SchemeLabs.Shipped("papers/liu-five-node.yaml").Under("annealing", "effort=0.1").Planned().Document();

        var outcome = Shell.Mplsemu("run", FiveNodes, "--plan", folder.Write("plan.json", plan), "--json");

        Assert.True(
            JsonNode.DeepEquals(JsonNode.Parse(plan)!["tunnels"], JsonNode.Parse(outcome.Output)!["settled"]!["tunnels"])
        );
    }

    [Fact]
    public void A_comparison_that_is_stopped_names_what_it_skipped()
    {
        var lab = SchemeLabs.Shipped("papers/liu-nsfnet.yaml").Under("ssr", "effort=10000");
        using var stop = new CancellationTokenSource();

        var result = new Comparison(lab, ["raft", "annealing", "ssr"], new Problems("--schemes")).Run(
            (_, share) =>
            {
                if (share > 0.25)
                {
                    stop.Cancel();
                }
            },
            stop.Token
        );

        Assert.Equal(["raft", "annealing"], result.Rows.Select(row => row.Name));
        Assert.Equal(["ssr"], result.Skipped);
    }

    [Fact]
    public async Task A_signal_ends_a_plan_with_the_best_so_far()
    {
        var kill = Needs.Program("kill");
        using var folder = new TempFolder();

        // The warning shows that the command is under way, and so that it handles signals.
        var lab = folder.Write(
            "lab.yaml",
            $$"""
            network: '{{Path.Combine(Needs.Repository, "labs", "networks", "nsfnet.yaml")}}'
            tunnels: full-mesh
            scenarios: [{routers: [{{SchemeLabs.Shipped("networks/nsfnet.yaml").Network.Routers[0].Name}}]}]
            protection: {scheme: optimal, against: links, options: {time-limit: 1000, effort: 1000} }
            """
        );
        using var process = Process.Start(
            new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, "mplsemu"), ["plan", lab, "--json"])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var token = TestContext.Current.CancellationToken;
        Assert.Contains("not protected against", await process.StandardError.ReadLineAsync(token));

        // Ctrl-C and SIGTERM take the same way, and a test run in the background ignores the first.
        Shell.Run(kill, [$"{process.Id}"]);

        var plan = JsonNode.Parse(await process.StandardOutput.ReadToEndAsync(token))!;
        await process.WaitForExitAsync(token);
        Assert.Equal((130, true), (process.ExitCode, (bool)plan["search"]!["interrupted"]!));
        Assert.All(plan["tunnels"]!.AsArray(), tunnel => Assert.NotNull(tunnel!["backup"]));
    }
}

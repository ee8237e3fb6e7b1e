using System.Text.Json.Nodes;
using Emulator.Daemon.Linux;
using Emulator.Live.Machine;
using Emulator.Tests.Support;
using static Emulator.Tests.Live.Rig;

namespace Emulator.Tests.Live;

[Collection(nameof(LiveLabs))]
public sealed class LifeCycleTests
{
    private const int Kill = 9;
    private const string Pair = """links: [["São Paulo", "../$(x) y"]]""";

    [Fact]
    public void A_live_run_plays_the_lab_file_and_gives_the_virtual_run_s_document()
    {
        NeedsRoot();
        using var folder = new TempFolder();
        var name = NewName();
        var file = folder.Write(
            "lab.yaml",
            $$$"""
            name: {{{name}}}
            defaults: {delay: 5ms}
            links: [[A, B], [A, C], [C, B]]
            tunnels: [{name: t, from: A, to: B}]
            protection: {wait-to-restore: 100ms}
            flooding: {fmt-interval: 100ms}
            events:
              - {at: 100ms, fail: {link: [A, B]}}
              - {at: 400ms, repair: {link: [A, B]}}
              - {at: 2s, add: {name: u, from: A, to: B, path: [A, C, B]}}
              - {at: 3s, fail: {router: C, mode: silent}}
            """
        );
        var live = JsonNode.Parse(
            Succeeds(Shell.Mplsemu("run", file, "--live", "--json", "--set", SlowBfd, "--out", folder["out"], "--pcap"))
        )!;
        var expected = JsonNode.Parse(Succeeds(Shell.Mplsemu("run", file, "--json", "--set", SlowBfd)))!;

        Assert.Equal("live", $"{live["mode"]}");
        Assert.Equal(expected.AsObject().Select(field => field.Key), live.AsObject().Select(field => field.Key));
        Assert.Equal($"{expected["settled"]}", $"{live["settled"]}");
        var (cut, silent) = (live["events"]![0]!["tunnels"]![0]!, live["events"]![3]!["tunnels"]!.AsArray());
        Assert.True((bool)cut["restored"]! && (int)cut["lostProbes"]! > 0);
        Assert.Contains(silent, tunnel =>
            $"{tunnel!["name"]}" == "u" && (bool)tunnel["restored"]! && (double)tunnel["outageMs"]! > 90
        );
        AssertGone(name);

        var protocols = Succeeds(Shell.Run(Needs.Program("tshark"), ["-r", folder["out/capture.pcapng"], "-q", "-z", "io,phs"]));
        Assert.All(["ospf", "rsvp", "bfd", "mpls"], protocol => Assert.Contains(protocol, protocols, StringComparison.Ordinal));
        Assert.DoesNotContain("malformed", protocols, StringComparison.Ordinal);
    }

    [Fact]
    public void The_host_gains_nothing_and_down_removes_only_what_up_made()
    {
        NeedsRoot();
        using var folder = new TempFolder();
        var before = HostNetwork();
        using var lab = new Rig(folder.Write("lab.yaml", Pair), "--hosts", "São Paulo");
        var stranger = $"mplsemu.{lab.Name}.stranger";
        using var reader = new Background("tail", "-f", $"{lab.Folder}/Sao-Paulo.log");
        Ip($"netns add {stranger}");
        try
        {
            Assert.Equal(before, HostNetwork());
            var port = new Uri(lab.Api("São Paulo")).Port;
            Assert.Matches(
                $@"^LISTEN +\d+ +\d+ +127.0.0.1:{port} [^\n]*\n$",
                Succeeds(Shell.Run("ss", ["-Hltn", $"sport = {port}"]))
            );
            Assert.Equal("600\n", Succeeds(Shell.Run("stat", ["-c", "%a", $"{lab.Folder}/token"])));
            Assert.Equal(2, Shell.Mplsemu("up", folder["lab.yaml"], "--name", lab.Name).ExitCode);

            lab.Run("down");
            Assert.Equal([stranger], Namespaces(lab.Name));
            Assert.Equal(128 + Kill, reader.End(Kill).ExitCode);
        }
        finally
        {
            Ip($"netns delete {stranger}");
        }

        AssertGone(lab.Name);

        static string HostNetwork() => Ip("-brief address") + Ip("route show table all");
    }

    [Theory]
    [InlineData("manifest.json")]
    [InlineData("Sao-Paulo.log")]
    public void Down_clears_up_after_an_up_that_was_killed(string lastFile)
    {
        NeedsRoot();
        using var folder = new TempFolder();
        var name = NewName();
        using (new Background(Background.Mplsemu, "up", folder.Write("lab.yaml", Pair), "--name", name))
        {
            Assert.True(SpinWait.SpinUntil(() => File.Exists(new LabFolder(name)[lastFile]), TimeSpan.FromMinutes(1)));
        }

        Succeeds(Shell.Mplsemu("down", name));
        AssertGone(name);
    }

    [Fact]
    public void An_up_whose_daemon_dies_says_why_and_leaves_nothing()
    {
        NeedsRoot();
        var name = NewName();
        var outcome = Shell.Run(
            "env",
            [$"{Programs.DaemonVariable}={Needs.Program("ls")}", Background.Mplsemu, "up", "labs/live-ring.yaml", "--name", name]
        );

        Assert.Equal(3, outcome.ExitCode);
        Assert.Contains("unrecognized option '--config'", outcome.Error, StringComparison.Ordinal);
        AssertGone(name);
    }

    [Theory]
    [InlineData("up labs/live-ring.yaml")]
    [InlineData("run --live labs/live-ring.yaml")]
    [InlineData("daemon --config containerlab/ring/A.yaml")]
    [InlineData("doctor")]
    public void Without_privileges_it_exits_with_3_and_names_the_fix(string command)
    {
        NeedsRoot();
        var outcome = Shell.Run(
            Needs.Program("setpriv"),
            ["--bounding-set=-net_raw,-net_admin", Background.Mplsemu, .. command.Split(' ')]
        );

        Assert.Equal(3, outcome.ExitCode);
        Assert.Matches("sudo|--privileged", outcome.Error + outcome.Output);
    }

    private static string[] Namespaces(string name) =>
        [.. Directory.GetFiles(NetworkNamespace.PathOf(""), $"mplsemu.{name}*").Select(path => Path.GetFileName(path))];

    private static void AssertGone(string name)
    {
        Assert.Empty(Namespaces(name));
        Assert.Empty(Directory.GetFileSystemEntries(LabFolder.Root, $"{name}*"));
        Assert.Empty(LabProcesses.Using($"{LabFolder.Root}/{name}/"));
    }
}

using System.Text;
using Emulator.Daemon.Configuration;
using Emulator.Daemon.Records;
using Emulator.Live.Layout;
using Emulator.Model;
using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Tests.Support;
using Emulator.Wire;

namespace Emulator.Tests.Daemon;

public sealed class ConfigFileTests
{
    private const string Smallest = """
        name: A
        router-id: 10.255.0.1
        interfaces:
          - {name: eth1, address: 10.0.0.1/30}

        """;

    private static string Fixture => Path.Combine(Needs.Repository, "tests/Emulator.Tests/Fixtures/daemon-v1.yaml");

    [Fact]
    public void A_configuration_of_format_version_1_opens()
    {
        var (router, wires) = ConfigFile.Load(Fixture);
        var (ports, video) = (router.Interfaces, router.Tunnels[0]);

        Assert.Equal(("São Paulo", "10.255.0.1", 1000), (router.Name, $"{router.RouterId}", router.FirstLabel));
        Assert.Equal((1000 * Units.Mega, 5, "02:00:0a:00:00:01"), (ports[0].Capacity, ports[0].Metric, $"{ports[0].Mac}"));
        Assert.Equal([7u, 8u], ports[0].Srlgs);
        Assert.Equal((new Mac(0x0200_0000_002A), 9000, false), (ports[1].Mac, ports[1].Mtu, ports[1].Rsvp));
        Assert.True(ports[2].Foreign && ports[3].Passive);
        Assert.Equal(
            new WireConfig
            {
                Link = "coast",
                Delay = TimeSpan.FromMilliseconds(2),
                Loss = 0.01,
            },
            wires[0]
        );
        Assert.Equal(new WireConfig { Fault = Fault.Silent, SendLoss = 1 }, wires[1]);
        Assert.Equal(
            (10 * Units.Mega, 3, 2, 0.5),
            (video.Bandwidth, video.SetupPriority, video.HoldPriority, video.ProtectionLevel)
        );
        Assert.Equal("10.0.0.2 10.0.0.14 10.0.0.10", string.Join(' ', [.. video.Path!, .. video.Planned!.Backup!]));
        Assert.Equal("10.128.3.0/24", $"{video.Prefixes.Single()}");
        Assert.False(router.Tunnels[1].Protected);
        Assert.Equal(new AddressBlock(Ipv4.Parse("10.255.0.3"), Ipv4.Parse("10.255.0.9"), 1), router.Domain!.Blocks[1]);
        Assert.Equal(
            new BfdSettings { Interval = TimeSpan.FromMilliseconds(3.3), Multiplier = 4 },
            router.Settings.Detection.Bfd
        );
        Assert.Equal("open sesame", router.Settings.Authentication.Key);
        Assert.Equal(
            new HostConfig
            {
                Listen = "[::1]:9500",
                TokenFile = "token",
                Namespace = "lab.A",
                ProbeInterval = TimeSpan.FromMilliseconds(5),
                QueueFrames = 4096,
                RealTime = false,
            },
            ConfigFile.Load(Fixture).Daemon
        );
    }

    [Theory]
    [InlineData("null")]
    [InlineData("NO")]
    [InlineData("1")]
    [InlineData("a: \"b\", #c")]
    [InlineData("東京")]
    public void What_is_written_reads_back_the_same(string name)
    {
        var read = ConfigFile.Load(Fixture);
        var config = read with { Router = read.Router with { Name = name } };

        Assert.Equal(RecordTests.Json(config), RecordTests.Json(Parse(ConfigFile.Write(config))));
    }

    [Fact]
    public void Every_shipped_lab_reaches_its_daemons_unchanged()
    {
        var labs = Directory
            .GetFiles(Path.Combine(Needs.Repository, "labs"), "*.yaml", SearchOption.AllDirectories)
            .Select(file => TestLab.Load(file))
            .Where(lab => !Emulator.Experiments.PlannedRuns.NeedsPlan(lab))
            .ToList();
        Assert.NotEmpty(labs);
        foreach (var lab in labs)
        {
            var config = new Blueprint(lab, Extras.None).Config(0).Router with { Seed = 0 };
            var written = ConfigFile.Write(new Blueprint(lab, Extras.None).Config(0));
            Assert.Equal(RecordTests.Json(config), RecordTests.Json(Parse(written).Router));
        }
    }

    [Theory]
    [InlineData("  - {name: eth2, adress: 10.0.0.5/30}", "Did you mean 'address'?")]
    [InlineData("  - {name: eth2, address: 10.0.0.5}", "with its prefix length")]
    [InlineData("  - {name: eth1, address: 10.0.0.5/30}", "listed twice")]
    [InlineData("  - {name: eth2, address: 10.0.0.2/24}", "overlaps")]
    [InlineData("  - {name: ../eth2, address: 10.0.0.5/30}", "No interface can be called")]
    [InlineData("  - {name: eth2, address: 10.0.0.5/30, mtu: 40}", "'mtu' cannot be 40")]
    [InlineData("  - {name: eth2, address: 10.0.0.5/30, loss: NaN}", "'loss' cannot be NaN")]
    [InlineData("tunnels: [{name: t, id: 1, tail: 10.255.0.1, bandwidth: 1M}]", "ends where it begins")]
    [InlineData(
        "tunnels: [{name: t, id: 1, tail: 10.255.0.2, bandwidth: 1M, scheme: [bypass]}]",
        "does not run the scheme 'bypass'"
    )]
    [InlineData("tunnels: [{name: t, id: 1, tail: 10.255.0.2, bandwidth: 1M, scheme: [ssr, ssr]}]", "switch the same traffic")]
    [InlineData("tunnels: [{name: t, id: 70000, tail: 10.255.0.2, bandwidth: 1M}]", "0 to 65535")]
    [InlineData("tunnels: [{name: t, id: 1, tail: 10.255.0.2}]", "needs 'bandwidth'")]
    [InlineData("protection: {scheme: optimal}", "There is no scheme 'optimal'")]
    [InlineData("domain: {number: 5000, secret: 1, blocks: []}", "'number' cannot be 5000")]
    [InlineData("daemon: {listen: everywhere}", "an address and a port")]
    [InlineData("format-version: 2", "newer")]
    [InlineData("links: [[A, B]]", "This is a lab file")]
    public void A_mistake_is_named_with_its_line(string line, string message) =>
        Assert.Contains(Assert.Throws<InputException>(() => Parse(Smallest + line)).Problems, problem =>
            problem.Line == 5 && $"{problem}".Contains(message, StringComparison.Ordinal)
        );

    [Fact]
    public void A_damaged_file_is_refused_or_boots()
    {
        var (original, random, booted) = (File.ReadAllBytes(Fixture), new Random(1), 0);
        for (var i = 0; i < Fuzz.Cases(1000); i++)
        {
            try
            {
                var config = Parse(Encoding.UTF8.GetString(Fuzz.Damage(original, random)));
                new Emulator.Router.LabelSwitchRouter(config.Router, new Mute(), TimeSpan.Zero).Advance(TimeSpan.FromSeconds(1));
                booted++;
            }
            catch (InputException)
            {
                // Refused with a message.
            }
        }

        Assert.InRange(booted, 1, Fuzz.Cases(1000) / 2);
    }

    private static DaemonConfig Parse(string text) => ConfigFile.Parse(text, new Problems("router.yaml"));

    private sealed class Mute : IRouterHost
    {
        public void Transmit(int port, ReadOnlySpan<byte> frame) => Assert.Fail("No port has carrier.");

        public void Deliver(int udpPort, ReadOnlySpan<byte> payload) => Assert.Fail("Nothing has arrived.");

        public void Report(RouterEvent routerEvent) { }
    }
}

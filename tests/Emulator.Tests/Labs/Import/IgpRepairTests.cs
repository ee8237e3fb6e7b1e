namespace Emulator.Tests.Labs.Import;

public sealed class IgpRepairTests
{
    private const string Ios = "interface Gi1\n ip address 10.1.0.@ 255.255.255.0\n ip ospf 1 area 0\nrouter ospf 1\n";
    private const string IosXr =
        "!! IOS XR Configuration\ninterface GigabitEthernet0/0/0/0\n ipv4 address 10.1.0.@ 255.255.255.0\nrouter ospf 1\n area 0\n  interface GigabitEthernet0/0/0/0\n";
    private const string Junos =
        "set interfaces ge-0/0/0 unit 0 family inet address 10.1.0.@/30\nset protocols ospf area 0.0.0.0 interface ge-0/0/0.0";
    private const string Frr = "frr version 8.4\ninterface eth1\n ip address 10.1.0.@/30\n ip ospf area 0\nrouter ospf\n";

    [Theory]
    [InlineData(Ios + " fast-reroute per-prefix enable area 0", "lfa Links ")]
    [InlineData(
        Ios + " fast-reroute per-prefix remote-lfa area 0 tunnel mpls-ldp\n microloop avoidance",
        "remote-lfa Links local-delay"
    )]
    [InlineData(
        IosXr
            + " segment-routing mpls\n fast-reroute per-prefix ti-lfa enable\n fast-reroute per-prefix tiebreaker node-protecting index 100\n microloop avoidance segment-routing",
        "ti-lfa Nodes segments"
    )]
    [InlineData(Junos + " post-convergence-lfa node-protection", "ti-lfa Nodes ")]
    [InlineData(Frr + " segment-routing on\n fast-reroute ti-lfa", "ti-lfa Links ")]
    public void The_fast_reroute_of_the_IGP_becomes_the_scheme(string configuration, string expected)
    {
        var read = Imported.FromRouters(configuration.Replace('@', '1'), configuration.Replace('@', '2'));

        var protection = read.Lab.Settings.Protection;
        Assert.Equal(expected, $"{protection.Scheme} {protection.Against} {protection.Options.GetValueOrDefault("micro-loops")}");
        Assert.DoesNotContain("not understood", read.Warnings);
    }

    [Fact]
    public void A_router_without_it_is_named() =>
        Assert.Contains(
            "have not configured it",
            Imported.FromRouters((Frr + " fast-reroute ti-lfa").Replace('@', '1'), Frr.Replace('@', '2')).Warnings
        );
}

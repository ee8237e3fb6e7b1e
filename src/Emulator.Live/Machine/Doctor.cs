using Emulator.Daemon.Linux;

namespace Emulator.Live.Machine;

/// <summary>What live labs need from the machine, and what they can do without.</summary>
internal static class Doctor
{
    private const int NetAdmin = 12,
        NetRaw = 13,
        SysAdmin = 21;

    public static Prerequisite Root =>
        new(
            "root",
            "to make network namespaces",
            Environment.IsPrivilegedProcess && new[] { NetAdmin, NetRaw, SysAdmin }.All(Prerequisites.HasCapability)
                ? "yes"
                : null,
            Environment.IsPrivilegedProcess ? "In a container, start it with --privileged." : Prerequisites.Sudo
        );

    public static Prerequisite Frr =>
        new(
            "FRRouting",
            "for --frr",
            ((string[])["zebra", "ospfd", "bfdd", "vtysh"]).All(name => Programs.Find(name) is not null)
                ? Programs.Find("ospfd")
                : null,
            Install("frr")
        );

    public static IEnumerable<Prerequisite> Required()
    {
        yield return Prerequisites.Linux;
        yield return Prerequisites.Libpcap;
        yield return Program("ip", "to make namespaces and veth links", "iproute2");
        yield return Program("setsid", "to detach the daemons", "util-linux");
        yield return Root;
    }

    public static IEnumerable<Prerequisite> Optional()
    {
        yield return new(
            "real-time priority",
            "for punctual BFD on a busy machine",
            MayBeRealTime() ? "permitted" : null,
            "Run as root, outside a cgroup that has no real-time budget."
        );
        yield return new(
            "the native daemon",
            "for true outages on more than a few routers",
            Programs.Daemon() is var daemon && DaemonExecutable.IsNative(daemon) ? daemon[0] : null,
            $"{Install("clang zlib1g-dev")}; then pack and install the tool again."
        );
        yield return Frr;
        yield return Program("ping", "to try a lab's hosts", "iputils-ping");
        yield return Program("traceroute", "to see labels from a host", "traceroute");
        yield return Program("iperf3", "to load a tunnel", "iperf3");
        yield return Program("prometheus", "to collect the metrics", "prometheus");
    }

    /// <summary>Throws <see cref="Model.MachineException"/> for the first thing that is missing.</summary>
    public static void Demand()
    {
        foreach (var prerequisite in Required())
        {
            prerequisite.Demand();
        }
    }

    private static Prerequisite Program(string name, string purpose, string package) =>
        new(name, purpose, Programs.Find(name), Install(package));

    private static string Install(string package) => $"Run: sudo apt-get install {package}";

    private static bool MayBeRealTime()
    {
        if (Prerequisites.Linux.Found is null)
        {
            return false;
        }

        using var urgency = new Urgency(Rank.Prober);
        return urgency.IsPermitted;
    }
}

using Emulator.Daemon.Configuration;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Records;
using Emulator.Experiments;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router;
using Emulator.Router.Configuration;
using Emulator.Wire;

namespace Emulator.Live.Layout;

/// <summary>A host behind a router, on a subnet of its own.</summary>
/// <param name="Gateway">The router's interface to it.</param>
internal sealed record LabHost(string Node, int Router, InterfaceConfig Gateway)
{
    public const string Interface = "eth1";

    /// <summary>All of a lab's addresses lie in it.</summary>
    public const string Reach = "10.0.0.0/8";

    public Ipv4Prefix Address => Gateway.Address with { Address = new Ipv4(Gateway.Address.Address.Value + 1) };

    /// <summary>Arguments of <c>ip</c>.</summary>
    public string[] Setup => [$"address add {Address} dev {Interface}", $"route add {Reach} via {Gateway.Address.Address}"];
}

/// <summary>A lab as nodes, interfaces and configurations: the same for namespaces and for containers.</summary>
internal sealed class Blueprint
{
    /// <summary>The probes that all head-ends together send in a second, unless the lab sets an interval.</summary>
    private const int ProbeBudget = 2000;

    /// <summary>A paced lab reads nothing while any of its routers computes, so its kernel queues are longer.</summary>
    private const int PacedQueueFrames = 4096;
    private static readonly Ipv4 HostSubnets = Ipv4.Parse("10.128.0.0");

    public Blueprint(Lab lab, Extras extras)
    {
        lab.RefusePlanOnlyScheme();
        Lab = lab;
        Extras = extras;
        Addressing = new Addressing(lab);
        var names = new SafeNames();
        Nodes = [.. Network.Routers.Select((router, index) => names.Take(router.Name, $"router-{index + 1}"))];
        Hosts = [.. extras.Hosts.Select(router => new LabHost(names.Take($"{Nodes[router]}-host"), router, Gateway(router)))];
    }

    public Lab Lab { get; }

    public Extras Extras { get; }

    public Addressing Addressing { get; }

    public Network Network => Lab.Network;

    /// <summary>By router: its name as a namespace, a container or a file.</summary>
    public IReadOnlyList<string> Nodes { get; }

    public IReadOnlyList<LabHost> Hosts { get; }

    /// <summary>The routers that are not FRRouting's.</summary>
    public IEnumerable<int> Ours => Enumerable.Range(0, Nodes.Count).Where(IsOurs);

    public IEnumerable<int> PacedRouters => Ours.Where(IsPaced);

    /// <summary>The routers that have a daemon of their own.</summary>
    public IEnumerable<int> Daemons => Ours.Where(router => !IsPaced(router));

    public IEnumerable<Tunnel> Tunnels => Lab.Tunnels.Where(tunnel => IsOurs(tunnel.From) && IsOurs(tunnel.To));

    public TimeSpan ProbeInterval =>
        Lab.Probes.Interval == new ProbeSettings().Interval
            ? Clock.Later(Lab.Probes.Interval, TimeSpan.FromSeconds(Lab.Tunnels.Count) / ProbeBudget)
            : Clock.Later(Lab.Probes.Interval, HostConfig.ShortestProbeInterval);

    /// <summary>Whether the IGP gives out labels.</summary>
    public bool HasSids => Lab.SchemesInUse().Exists(scheme => scheme.Family.RepairsByDestination);

    public bool IsOurs(int router) => !Extras.Frr.Contains(router);

    /// <summary>Whether a router runs in the lab's one paced process, and not in a daemon of its own.</summary>
    public bool IsPaced(int router) => Extras.Paced && IsOurs(router) && !Extras.Daemons.Contains(router);

    /// <summary>Whether a link is a veth pair. One between two paced routers exists only in memory.</summary>
    public bool IsWired(int link) => !IsPaced(Network.Links[link].A) || !IsPaced(Network.Links[link].B);

    /// <summary>Whether a router has any real interface, and so a namespace.</summary>
    public bool HasNamespace(int router) =>
        !IsPaced(router) || Extras.Hosts.Contains(router) || Network.Leaving(router).ToArray().Any(arc => IsWired(Arc.Link(arc)));

    /// <summary>The interface that an arc leaves by.</summary>
    public string Interface(int arc) => $"eth{Addressing.Port(arc) + 1}";

    /// <summary>What will not be as the lab file says.</summary>
    public IEnumerable<string> Warnings()
    {
        if (Lab.Tunnels.Except(Tunnels).ToList() is [var first, .. var rest])
        {
            yield return $"FRRouting speaks no RSVP, so tunnel {Plural.AndMore(first.Name, rest.Count)}, "
                + "from or to such a router, will not be there.";
        }

        if (Tunnels.FirstOrDefault(tunnel => tunnel.Path?.Routers(Network).All(IsOurs) == false) is { } pinned)
        {
            yield return $"The path of tunnel {pinned.Name} crosses FRRouting, which speaks no RSVP, so it will stay down.";
        }

        if (HasSids && Extras.Frr.Count > 0)
        {
            yield return "FRRouting advertises SIDs here, but is not set up to switch labels or to repair: segments that cross it lose their traffic.";
        }

        if (Lab.Processing.LiveWarning is { } warning && Daemons.Any())
        {
            yield return Extras.Paced
                ? "'processing' holds only for the paced routers, and not for those of --daemons."
                : warning;
        }

        if (Lab.Faults.Count > 0 && Enumerable.Range(0, Network.Links.Count).Any(IsWired))
        {
            yield return Extras.Paced
                ? "Message faults act only on the links between paced routers."
                : "Message faults exist only in virtual time, and are left out.";
        }
    }

    /// <summary>A router's configuration, with the lab's tunnels.</summary>
    public DaemonConfig Config(int router)
    {
        var tunnels = Tunnels.Where(tunnel => tunnel.From == router).ToList();
        return tunnels.Count <= Addressing.MostTunnelsPerRouter
            ? Config(
                router,
                Addressing.Config(router) with
                {
                    Tunnels = [.. tunnels.Select((tunnel, index) => Config(tunnel, (ushort)(index + 1)))],
                }
            )
            : throw new InputException(
                Lab.Name,
                $"More than {Addressing.MostTunnelsPerRouter:N0} tunnels begin at one router.",
                "Spread them over more head-ends."
            );
    }

    /// <summary>Adds what real interfaces need to a configuration of <see cref="Labs.Addressing"/>.</summary>
    public DaemonConfig Config(int router, RouterConfig config)
    {
        var arcs = Network.Leaving(router).ToArray();
        var gateways = Hosts.Where(host => host.Router == router).Select(host => host.Gateway).ToList();
        return new DaemonConfig(
            config with
            {
                Interfaces =
                [
                    .. config.Interfaces.Zip(arcs, (port, arc) => port with { Rsvp = IsOurs(Network.To(arc)) }),
                    .. gateways,
                ],
                Settings = WithoutOtherOptions(config.Settings),
            },
            [
                .. arcs.Select(arc => new WireConfig
                {
                    Link = Network.LinkOf(arc).Name,
                    Delay = Network.DelayOf(Arc.Reverse(arc)),
                    Police = Extras.Police,
                }),
                .. gateways.Select(_ => new WireConfig()),
            ]
        )
        {
            Daemon = new HostConfig
            {
                ProbeInterval = ProbeInterval,
                QueueFrames = IsPaced(router) ? PacedQueueFrames : new HostConfig().QueueFrames,
            },
        };
    }

    /// <summary>Of several tunnels to one tail, the first carries the traffic to its host.</summary>
    public TunnelConfig Config(Tunnel tunnel, ushort id) =>
        Addressing.Config(tunnel, id) with
        {
            Prefixes =
            [
                .. Hosts
                    .Where(host => host.Router == tunnel.To)
                    .Select(host => host.Address with { Address = host.Address.Network }),
            ],
        };

    /// <summary>A lab may hold options for other schemes, and a daemon does not know those of the solvers.</summary>
    private static RouterSettings WithoutOtherOptions(RouterSettings settings)
    {
        var protection = settings.Protection;
        var known = protection
            .OtherSchemes.Append(protection.Scheme)
            .SelectMany(name => Families.FindScheme(name)?.Options ?? []);
        var options = protection.Options.IntersectBy(known.Select(option => option.Name), option => option.Key).ToDictionary();
        return settings with { Protection = protection with { Options = options } };
    }

    private InterfaceConfig Gateway(int router)
    {
        var address = new Ipv4Prefix(new Ipv4(HostSubnets.Value + ((uint)(router + 1) << 8) + 1), 24);
        var port = new InterfaceConfig($"eth{Network.Leaving(router).Length + 1}", address, default) { Passive = true };
        return port with { Mac = ConfigFile.UsualMac(port) };
    }
}

using Emulator.Experiments.Probing;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Experiments.Running;

/// <summary>
/// Sends probes through the routers' label tables. A tunnel is probed at the full rate while anything is happening to it, and
/// until its probes arrive again; the rest of the time, at the idle rate.
/// </summary>
internal sealed class Prober
{
    /// <summary>How long a tunnel stays watched after the last sign of trouble.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(10);

    private readonly Lab lab;
    private readonly ILabNetwork network;
    private readonly IReadOnlyList<LabTunnel> tunnels;
    private readonly List<LabTunnel> watched = [];
    private readonly SchemeSet schemes;
    private readonly Dictionary<int, int> flowsByTunnel = [];

    /// <summary>The longest that a packet can go round a loop before its TTL ends.</summary>
    private readonly TimeSpan lifetime;
    private TimeSpan nextIdleRound;
    private long ticks;

    public Prober(Lab lab, ILabNetwork network, IReadOnlyList<LabTunnel> tunnels)
    {
        this.lab = lab;
        this.network = network;
        this.tunnels = tunnels;
        schemes = lab.Schemes();
        LeftOut = ProbeSample.LeftOut(lab);

        // A backup that begins along the way may lead back, so that the traffic covers two loop-free paths.
        var slowestFirst = lab.Network.Links.OrderByDescending(Slower).ToList();
        var longest = Latency(slowestFirst.Take(lab.Network.Routers.Count - 1));
        Timeout =
            (
                schemes
                    .InUse(lab.AllTunnels)
                    .Exists(scheme => scheme.Family.RepairsOnTheWay || scheme.Family.RepairsByDestination)
                    ? 2 * longest
                    : longest
            ) + network.Slack;

        var slowest = slowestFirst.Take(1);
        lifetime = (byte.MaxValue * (Latency(slowest) + lab.Network.Routers.Max(lab.Processing.Handover))) + Timeout;

        // Twice what BFD and the news should take.
        var detection = lab.Network.Links.Max(link =>
            lab.Settings.Detection.On(link.Bfd) is { } bfd ? bfd.Multiplier * bfd.Interval : network.Slack
        );
        Pauses = new ProbePauses(lab.Probes, 2 * (detection + longest));
    }

    public ProbePauses Pauses { get; }

    /// <summary>The indices of the tunnels that are never probed, and so appear in no event's result.</summary>
    public HashSet<int> LeftOut { get; }

    /// <summary>How many packets make up a probe.</summary>
    public int FlowsOf(LabTunnel tunnel)
    {
        if (!flowsByTunnel.TryGetValue(tunnel.Index, out var flows))
        {
            flowsByTunnel[tunnel.Index] = flows = schemes.Of(tunnel.Tunnel)[^1].SpreadsFlows ? lab.Probes.Flows : 1;
        }

        return flows;
    }

    /// <summary>A probe counts as lost when no path could have taken so long, unless it still arrives out of a loop.</summary>
    public TimeSpan Timeout { get; }

    /// <summary>Probes that left a tunnel at a router other than its tail.</summary>
    public List<(TimeSpan At, LabTunnel Tunnel, int Router)> Strays { get; } = [];

    /// <summary>The time that a probe takes along a route, and one interval more.</summary>
    public TimeSpan Reach(Route? route) => Latency(route?.Arcs.Select(lab.Network.LinkOf) ?? []) + lab.Probes.Interval;

    public void Watch(LabTunnel tunnel, TimeSpan until)
    {
        var stream = tunnel.Probes;
        stream.WatchUntil = stream.WatchUntil > until + Linger ? stream.WatchUntil : until + Linger;

        // A tunnel that has never been up has no outage to measure.
        if (!stream.IsWatched && IsProbed(tunnel))
        {
            stream.IsWatched = true;
            watched.Add(tunnel);
        }
    }

    /// <summary>Where all are too many, only those that a failure cuts. The routers' events will name the rest.</summary>
    public void WatchAll(TimeSpan until, LabEvent? because = null)
    {
        foreach (
            var tunnel in tunnels.Count - LeftOut.Count <= network.MostWatched
                ? tunnels
                : tunnels.Where(each => each.Route is { } route && (because as FailEvent)?.Failure.Cuts(route) == true)
        )
        {
            Watch(tunnel, until + network.Slack);
        }
    }

    /// <summary>Call it once in each interval.</summary>
    public void Tick()
    {
        var now = network.Now;
        if (now >= nextIdleRound)
        {
            nextIdleRound = now + lab.Probes.IdleInterval;
            foreach (var tunnel in tunnels)
            {
                Resolve(tunnel, now);
                if (!tunnel.Probes.IsWatched && IsProbed(tunnel))
                {
                    Send(tunnel, now);
                }
            }
        }

        // Where more are in trouble than the network can bear, they take turns.
        var kept = 0;
        var turns = 1 + (Math.Max(0, watched.Count - 1) / network.MostWatched);
        Pauses.Note(now, turns, watched.Count > 0);
        ticks++;
        for (var i = 0; i < watched.Count; i++)
        {
            var tunnel = watched[i];
            tunnel.Probes.IsWatched = !Resolve(tunnel, now) && IsProbed(tunnel);
            if (tunnel.Probes.IsWatched)
            {
                watched[kept++] = tunnel;
                if ((ticks + i) % turns == 0)
                {
                    Send(tunnel, now);
                }
            }
        }

        watched.RemoveRange(kept, watched.Count - kept);
    }

    public void Receive(TimeSpan at, int router, int udpPort, ReadOnlySpan<byte> payload)
    {
        if (ProbePacket.Read(udpPort, payload) is not var (index, number) || index >= tunnels.Count)
        {
            return;
        }

        var tunnel = tunnels[(int)index];
        if (router == tunnel.Tunnel.To)
        {
            tunnel.Probes.Arrive(number, at);
        }
        else if (!Strays.Exists(stray => stray.Tunnel == tunnel))
        {
            Strays.Add((at, tunnel, router));
        }
    }

    /// <summary>Accounts for the probes that have arrived or timed out by now.</summary>
    public void ResolveAll()
    {
        foreach (var tunnel in tunnels)
        {
            Resolve(tunnel, network.Now);
        }
    }

    private bool IsProbed(LabTunnel tunnel) => tunnel is { IsRemoved: false, Route: not null } && !LeftOut.Contains(tunnel.Index);

    private TimeSpan Latency(IEnumerable<Link> links) =>
        links.Aggregate(TimeSpan.Zero, (sum, link) => sum + Slower(link) + lab.Processing.Forwarding);

    /// <summary>The delay of a link's slower direction.</summary>
    private static TimeSpan Slower(Link link) => link.Side(1).Delay > link.Delay ? link.Side(1).Delay : link.Delay;

    /// <summary>Returns whether the tunnel has proved to be calm.</summary>
    private bool Resolve(LabTunnel tunnel, TimeSpan now)
    {
        var isCalm = false;
        while (tunnel.Probes.TryResolve(now - Timeout, now - lifetime, lab.Probes.Interval, out var probe))
        {
            if (!probe.Arrived)
            {
                Watch(tunnel, now);
            }

            isCalm = probe.SentAt >= tunnel.Probes.WatchUntil;
        }

        return isCalm;
    }

    private void Send(LabTunnel tunnel, TimeSpan now)
    {
        var flows = FlowsOf(tunnel);
        Span<byte> packet = stackalloc byte[ProbePacket.Length];
        var number = tunnel.Probes.Send(now, flows);
        for (var flow = 0; flow < flows; flow++)
        {
            ProbePacket.Write(packet, Addressing.RouterId(tunnel.Tunnel.From), tunnel.Index, number, flow);
            network.Inject(tunnel.Tunnel.From, tunnel.Id, packet);
        }
    }
}

using Emulator.Daemon.Configuration;
using Emulator.Daemon.Hosting;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Monitoring;
using Emulator.Daemon.Records;
using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Live.Machine;
using Emulator.Model;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Runtime;

namespace Emulator.Live.Running;

/// <summary>
/// Routers in other processes, on the real clock: daemons of its own, or those of a lab that is up, paced or not. Make it, drive
/// it and dispose it on one thread, which has a real-time priority meanwhile.
/// </summary>
internal sealed class LiveNetwork : ILabNetwork, IDisposable
{
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan Recently = TimeSpan.FromMilliseconds(20);

    private readonly Network network;
    private readonly IRouterSource source;
    private readonly LabSite site;
    private readonly MachineEffects effects;
    private readonly SortedSet<int> unreached = [];
    private readonly CarrierSwitch carriers;
    private readonly Urgency urgency;
    private readonly DaemonChannel?[] daemons;
    private readonly PollEntry[] entries;
    private readonly ArcCondition[] conditions;
    private readonly Fault[] faults;
    private readonly SortedSet<int> changedLinks = [];
    private readonly Queue<(int Router, PipeMessage Message, byte[] Body)> news = [];
    private readonly TimeSpan began;
    private TimeSpan changedAt;
    private TimeSpan probedAt;
    private TimeSpan nextConnect;

    public LiveNetwork(Lab lab)
        : this(lab, new OwnDaemons(lab), []) { }

    /// <param name="standing">The failures that are in force already.</param>
    public LiveNetwork(Lab lab, IRouterSource source, IReadOnlyList<FailEvent> standing)
    {
        this.source = source;
        network = lab.Network;
        daemons = new DaemonChannel?[network.Routers.Count];
        entries = new PollEntry[2 * daemons.Length];
        conditions = new ArcCondition[network.ArcCount];
        faults = new Fault[network.ArcCount];
        site = source.Site;
        effects = new MachineEffects(lab, standing);
        carriers = new CarrierSwitch(site.Wiring);
        began = Clock.Now;
        Rehearse(standing);
        urgency = new Urgency(Rank.Prober);
    }

    /// <summary>Sees every frame that a router puts on an arc, late and not in order. Set it before the routers boot.</summary>
    public Action<TimeSpan, int, byte[]>? Transmitted { get; set; }

    /// <summary>Told when an arc has been set, and whether it is up.</summary>
    public Action<TimeSpan, int, bool>? ArcSet { get; set; }

    public string Mode => "live";

    public TimeSpan Now => Clock.Now - began;

    public TimeSpan Slack { get; } = TimeSpan.FromMilliseconds(250);

    public int MostWatched => 12;

    public bool IsForeign(int router) => !site.Blueprint.IsOurs(router);

    public ushort? IdOf(string tunnel) => source.IdOf(tunnel);

    public IEnumerable<Caveat> Caveats(IReadOnlyList<(TimeSpan At, EventResult Outcome)> events) => effects.Caveats(events);

    /// <summary>
    /// Waits until the routers of a lab that was up have said where their tunnels run. A head-end's word is passed on last, since
    /// it may name edges that border routers explain.
    /// </summary>
    public void AwaitRoutes()
    {
        for (var until = Now + AnswerTimeout; Now < until && daemons.Any(daemon => daemon?.IsReady == false); )
        {
            Exchange(Now + Recently);
        }

        var heard = news.OrderBy(each => each.Message.Kind == PipeKind.Reported && Event(each.Router, each.Body) is TrafficMoved)
            .ToList();
        news.Clear();
        heard.ForEach(news.Enqueue);
    }

    public void RunUntil(TimeSpan time, ILabObserver observer)
    {
        do
        {
            Exchange(news.Count > 0 ? TimeSpan.Zero : time);
            while (news.TryDequeue(out var next))
            {
                Tell(observer, next.Router, next.Message, next.Body);
            }
        } while (Now < time);
    }

    public void Boot(int router, RouterConfig config)
    {
        ApplyConditions();
        if (!IsForeign(router))
        {
            source.Start(router, config, [.. network.Leaving(router).ToArray().Select(arc => faults[Arc.Reverse(arc)])]);
            unreached.Add(router);
            Connect();
        }
    }

    public void Crash(int router)
    {
        ApplyConditions();
        daemons[router]?.Dispose();
        daemons[router] = null;
        unreached.Remove(router);
        source.Kill(router);
    }

    /// <summary>It takes effect with the next call, by when the link's other direction is known too.</summary>
    public void Set(int arc, ArcCondition condition)
    {
        conditions[arc] = condition;
        changedLinks.Add(Arc.Link(arc));
    }

    public void ConfigureTunnel(int router, TunnelConfig tunnel) =>
        Command(router, PipeKind.ConfigureTunnel, tunnel.Id, JsonText.Of(tunnel).Span);

    public void Reoptimise(int router, ushort id) => Command(router, PipeKind.Reoptimise, id, []);

    public void ConfigureInterface(int router, int port, InterfaceValues values) =>
        Command(router, PipeKind.ConfigureInterface, port, JsonText.Of(values).Span);

    public void Drain(int router, bool drained) => Command(router, PipeKind.Drain, drained ? 1 : 0, []);

    public void RemoveTunnel(int router, ushort id) => Command(router, PipeKind.RemoveTunnel, id, []);

    public void Inject(int router, ushort tunnelId, ReadOnlySpan<byte> packet)
    {
        if (daemons[router] is { IsReady: true } daemon)
        {
            daemon.Send(PipeKind.Inject, tunnelId, packet);
            probedAt = Now;
        }
    }

    /// <summary>
    /// While probes are being sent it does not wait, since a busy router would hold them up. It then gives the answer to the
    /// last call, and counts a router as unsettled if that is old.
    /// </summary>
    public RouterStatus? Status(int router)
    {
        if (Now - probedAt > Recently || daemons[router]?.Status.Answer is not var (askedAt, json))
        {
            return Await<RouterStatus>(router, daemon => daemon.Status);
        }

        foreach (var daemon in daemons.Where(daemon => daemon is { IsReady: true }))
        {
            daemon!.Ask(daemon.Status, Now);
        }

        var status = JsonText.Read<RouterStatus>(json, network.Routers[router].Name);
        return askedAt > changedAt && Now - askedAt < Slack ? status : status with { Unsettled = "is slow to answer" };
    }

    public RouterSnapshot? Snapshot(int router) => Await<RouterSnapshot>(router, daemon => daemon.Snapshot);

    public void Dispose()
    {
        urgency.Dispose();
        carriers.Dispose();
        Array.ForEach(daemons, daemon => daemon?.Dispose());
        source.Dispose();
    }

    /// <summary>Opens the namespaces and compiles the code of a failure, so that the first real one comes on time.</summary>
    private void Rehearse(IReadOnlyList<FailEvent> standing)
    {
        Precompiled.Session();
        var mended = new Faults(network);
        var fail = new FailEvent(default, "", Failure.OfLink(network, 0));
        mended.Add(fail);
        _ = mended.Condition(0);
        mended.Repair(fail.Failure);
        standing.ToList().ForEach(mended.Add);
        for (var arc = 0; arc < network.ArcCount; arc++)
        {
            Set(arc, mended.Condition(arc));
        }

        ApplyConditions();
    }

    private T? Await<T>(int router, Func<DaemonChannel, Question> choose)
        where T : class
    {
        if (daemons[router] is not { IsReady: true } daemon)
        {
            return null;
        }

        var question = choose(daemon);
        var since = Now;
        while (!(question.Answer?.AskedAt >= since))
        {
            if (Now - since > AnswerTimeout)
            {
                return null;
            }

            daemon.Ask(question, Now);
            Exchange(since + AnswerTimeout);
        }

        return JsonText.Read<T>(question.Answer.Value.Json, network.Routers[router].Name);
    }

    private void Command(int router, PipeKind kind, int number, ReadOnlySpan<byte> body)
    {
        daemons[router]?.Send(kind, number, body);
        changedAt = Now;
    }

    private void ApplyConditions()
    {
        foreach (var link in changedLinks)
        {
            var isCut = site.Wiring.IsCut(arc => conditions[arc], link);
            effects.LinkIs(
                link,
                Now,
                conditions[Arc.Of(link, 0)] == ArcCondition.Up && conditions[Arc.Of(link, 1)] == ArcCondition.Up
            );
            foreach (var arc in isCut ? [] : (int[])[Arc.Of(link, 0), Arc.Of(link, 1)])
            {
                faults[arc] = Wiring.FaultOf(conditions[arc]);
                var receiver = daemons[network.To(arc)];
                receiver?.Send(PipeKind.SetFault, site.Blueprint.Addressing.Port(Arc.Reverse(arc)), [(byte)faults[arc]]);
                receiver?.Flush();
            }

            carriers.Set(link, !isCut);
            changedAt = Now;
            Array.ForEach([Arc.Of(link, 0), Arc.Of(link, 1)], arc =>
                ArcSet?.Invoke(Now, arc, conditions[arc] == ArcCondition.Up)
            );
        }

        changedLinks.Clear();
    }

    private void Connect()
    {
        nextConnect = Now + Recently;
        foreach (var router in unreached.ToList())
        {
            if (source.Connect(router) is { } daemon)
            {
                unreached.Remove(router);
                daemons[router] = daemon;
                if (Transmitted is not null)
                {
                    daemon.Send(PipeKind.Capture);
                }
            }
        }
    }

    private RouterEvent Event(int router, byte[] json) => JsonText.Read<RouterEvent>(json, network.Routers[router].Name);

    /// <summary>Sends what waits, sleeps until something comes or the time is up, and reads it.</summary>
    private void Exchange(TimeSpan until)
    {
        ApplyConditions();
        carriers.ThrowIfFailed();
        if (unreached.Count > 0 && Now >= nextConnect)
        {
            Connect();
        }
        foreach (var (router, daemon) in daemons.Index())
        {
            daemon?.Flush();
            entries[2 * router] = new PollEntry(daemon?.Answers ?? -1);
            entries[(2 * router) + 1] = daemon?.Backlog ?? new PollEntry(-1);
        }

        Libc.Poll(entries, until - Now);
        foreach (var (router, daemon) in daemons.Index())
        {
            if (entries[2 * router].Found != 0)
            {
                Read(router, daemon!);
            }
        }
    }

    private void Read(int router, DaemonChannel daemon)
    {
        daemon.Input.Fill();
        while (daemon.Input.TryTake(out var message, out var body))
        {
            switch (message.Kind)
            {
                case PipeKind.Ready:
                    daemon.IsReady = true;
                    break;
                case PipeKind.Status or PipeKind.Snapshot:
                    (message.Kind == PipeKind.Status ? daemon.Status : daemon.Snapshot).Close(body.Span);
                    break;
                default:
                    news.Enqueue((router, message, body.ToArray()));
                    break;
            }
        }

        if (daemon.Input.IsClosed)
        {
            throw site.Died(router);
        }
    }

    private void Tell(ILabObserver observer, int router, PipeMessage message, byte[] body)
    {
        var at = message.At - began;
        switch (message.Kind)
        {
            case PipeKind.Delivered:
                observer.Delivered(at, router, message.Number, body);
                break;
            case PipeKind.Reported:
                var reported = Event(router, body);
                effects.Hear(at, router, reported);
                observer.Reported(at, router, reported);
                break;
            case PipeKind.HeldUp:
                effects.Note(router, new Holdup((HoldupCause)message.Number, at, new TimeSpan(BitConverter.ToInt64(body))));
                break;
            case PipeKind.Transmitted when message.Number < network.Leaving(router).Length:
                Transmitted?.Invoke(at, network.Leaving(router)[message.Number], body);
                break;
        }
    }
}

using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Lsps;

internal enum InstanceState
{
    /// <summary>It has not been signalled yet, or it has been torn down.</summary>
    Down,

    /// <summary>The Path has been sent, and the Resv has not arrived.</summary>
    Signalling,

    /// <summary>It has its labels, and BFD has yet to show that packets reach the egress.</summary>
    Verifying,
    Up,

    /// <summary>It is a backup whose hops have yet to confirm that it may carry traffic (RFC 4872, 9.3).</summary>
    Activating,

    /// <summary>It has been replaced, and stays until the packets inside it have left.</summary>
    Draining,
}

/// <summary>Hears what becomes of an <see cref="LspInstance"/>.</summary>
internal interface IInstanceListener
{
    void CameUp(LspInstance instance);

    /// <summary>Another Resv has arrived, with a new label or to confirm an activation.</summary>
    void Refreshed(LspInstance instance);

    /// <summary>A hop has sent a notification that leaves the LSP in place.</summary>
    void Notified(LspInstance instance, RsvpError notification);

    void Lost(LspInstance instance, LspLoss loss);
}

/// <summary>One LSP id that this router has signalled: the state machine from the first Path to the PathTear.</summary>
internal class LspInstance
{
    /// <summary>How long a replaced LSP stays, so that its PathTear cannot overtake packets that are queued along it.</summary>
    public static readonly TimeSpan DrainTime = TimeSpan.FromMilliseconds(20);

    private readonly Ingress ingress;
    private readonly Alarm timer;

    public LspInstance(Ingress ingress, RsvpMessage path, Ipv4[] hops)
    {
        this.ingress = ingress;
        Key = LspKey.Of(path);
        Path = path;
        Hops = hops;
        timer = ingress.Router.Timers.Create(Expire);
    }

    public LspKey Key { get; }

    public ushort Id => Key.Sender.LspId;

    public RsvpMessage Path { get; private set; }

    /// <summary>The address at the far end of each link.</summary>
    public Ipv4[] Hops { get; }

    /// <summary>Whether it counts as up only once BFD on it is.</summary>
    public bool IsVerified { get; set; }

    public InstanceState State { get; private set; }

    public TimeSpan SignalledAt { get; private set; }

    /// <summary>Where its packets go. Null until the Resv has arrived, and again once it is down.</summary>
    public LabelHop? Out { get; private set; }

    public IInstanceListener? Listener { get; set; }

    /// <summary>In bit/s, as the hops read it from the wire.</summary>
    public long Bandwidth => WireBandwidth.Of(Path);

    public LspRole Role => Path.Protection is { Protecting: true, Operational: false } ? LspRole.Backup : LspRole.Working;

    /// <summary>False once RSVP has removed its state, although the news of that may not have been delivered yet.</summary>
    public bool IsInstalled => State != InstanceState.Down && ingress.Lsps.Find(Key) is not null;

    public void Signal()
    {
        if (IsVerified || ingress.Router.Settings.Signalling.Notification == Notification.LspBfd)
        {
            // BFD needs a way back from the egress. RSVP puts a label of its own in place of this one.
            Path = Path with { UpstreamLabel = 0 };
        }

        SignalledAt = ingress.Router.Now;
        AwaitResv(InstanceState.Signalling);
        ingress.Add(this);
        ingress.Rsvp.Originate(Path);
    }

    /// <summary>A hop has rejected the UPSTREAM_LABEL, so the LSP is signalled again without a way back for BFD.</summary>
    public void DoWithoutBfd(Ipv4 hop)
    {
        if (State == InstanceState.Signalling && Path.UpstreamLabel is not null)
        {
            ingress.Router.Host.Report(
                new Limitation(
                    $"runs no BFD on its LSPs through {hop}, which rejects UPSTREAM_LABEL: it learns of their failures from RSVP and OSPF"
                )
            );
            IsVerified = false;
            Path = Path with { UpstreamLabel = null };
            ingress.Rsvp.Originate(Path);
        }
    }

    /// <summary>Changes the Path in place. This suits a change that needs neither another route nor more bandwidth.</summary>
    public void Modify(RsvpMessage path)
    {
        Path = path;
        if (IsInstalled)
        {
            ingress.Rsvp.Originate(path);
        }
    }

    /// <summary>Tells the hops of a backup that it carries traffic, so that they book it as working (RFC 4872, 9.3).</summary>
    public void Activate(bool awaitConfirmation = false)
    {
        if (Path.Protection is { Operational: false } protection)
        {
            if (awaitConfirmation)
            {
                AwaitResv(InstanceState.Activating);
            }

            Modify(Path with { Protection = protection with { Secondary = false, Operational = true }, PrimaryPathRoute = [] });
        }
    }

    public void Drain()
    {
        if (State != InstanceState.Down)
        {
            State = InstanceState.Draining;
            timer.Set(DrainTime);
        }
    }

    /// <summary>Gives the LSP up. Its state stays in RSVP while other backups have merged into it here.</summary>
    public void Tear() => End(ingress.Lsps.Release);

    public void Lose(LspLoss loss)
    {
        if (State is not (InstanceState.Down or InstanceState.Draining))
        {
            End(ingress.Lsps.Tear);
            Listener?.Lost(this, loss.Cause is LossCause.Refused or LossCause.TimedOut ? Located(loss) : loss);
        }
    }

    public void ReceiveResv(LabelHop hop)
    {
        Out = hop;
        switch (State)
        {
            case InstanceState.Signalling:
                Enter(IsVerified ? InstanceState.Verifying : InstanceState.Up);
                if (!IsVerified)
                {
                    Listener?.CameUp(this);
                }

                break;
            case InstanceState.Up or InstanceState.Activating:
                Enter(InstanceState.Up);
                Listener?.Refreshed(this);
                break;
        }
    }

    public void BfdCameUp()
    {
        if (State == InstanceState.Verifying)
        {
            Enter(InstanceState.Up);
            Listener?.CameUp(this);
        }
    }

    /// <summary>
    /// A hop may name itself by either end of a link or by its router id, and one that stays silent names nothing. So the
    /// news is matched against this LSP's own arcs.
    /// </summary>
    private LspLoss Located(LspLoss loss)
    {
        var topology = ingress.Database.Topology;
        if (topology.Resolve(Hops) is not { } route)
        {
            return loss;
        }

        var named = route
            .Arcs.Where(arc =>
                topology.Near(arc) == loss.Where
                || topology.Far(arc) == loss.Where
                || (loss.Where is { } id && topology.Router(id) == topology.Network.To(arc))
            )
            .ToList();
        return loss with { Suspects = [.. (named.Count > 0 ? named : route.Arcs.AsEnumerable()).Select(topology.Near)] };
    }

    private void AwaitResv(InstanceState state)
    {
        State = state;
        timer.Set(ingress.Router.Settings.Signalling.SetupTimeout);
    }

    private void Enter(InstanceState state)
    {
        State = state;
        timer.Cancel();
    }

    private void Expire()
    {
        if (State == InstanceState.Draining)
        {
            Tear();
        }
        else
        {
            Lose(new LspLoss(LossCause.TimedOut, Notice.Local));
        }
    }

    private void End(Action<LspState> tear)
    {
        if (State == InstanceState.Down)
        {
            return;
        }

        Enter(InstanceState.Down);
        Out = null;
        ingress.Remove(this);
        if (ingress.Lsps.Find(Key) is { } state)
        {
            tear(state);
        }
    }
}

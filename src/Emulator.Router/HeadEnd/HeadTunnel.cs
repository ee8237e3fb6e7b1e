using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.HeadEnd;

/// <summary>
/// The LSPs of one tunnel, and how traffic passes between them: by make-before-break when a move is planned, and by a protection
/// switch when it is not. <see cref="TunnelReview"/> chooses the paths.
/// </summary>
internal sealed class HeadTunnel
{
    /// <summary>
    /// How long a replaced working LSP stays, so that its tear cannot overtake packets that are queued along it.
    /// </summary>
    private static readonly TimeSpan Drain = TimeSpan.FromMilliseconds(20);

    private readonly RouterContext router;
    private readonly TunnelSet owner;
    private readonly RsvpEngine rsvp;
    private readonly List<HeadLsp> draining = [];
    private readonly Alarm drained;
    private readonly Alarm setupTimeout;
    private readonly TableWrite switchWritten;
    private readonly Alarm activationTimeout;
    private MoveReason pendingReason;

    public HeadTunnel(RouterContext router, TunnelSet owner, RsvpEngine rsvp, TunnelConfig config)
    {
        (this.router, this.owner, this.rsvp, Config) = (router, owner, rsvp, config);
        (Retries, ConfiguredAt) = (new Retries(router), router.Now);
        drained = router.Timers.Create(TearDrained);
        setupTimeout = router.Timers.Create(() => Lost(Pending!, LossCause.TimedOut, Notice.Local, null));
        activationTimeout = router.Timers.Create(() => Lost(Working!, LossCause.TimedOut, Notice.Local, null));
        switchWritten = router.TableWriter.Create(CompleteSwitch);
    }

    public TunnelConfig Config { get; private set; }

    public TimeSpan ConfiguredAt { get; }

    public TunnelEntrance Entrance { get; } = new();

    public HeadLsp? Working { get; private set; }

    public HeadLsp? Backup
    {
        get;
        private set
        {
            var changed = field != value;
            field = value;
            if (changed)
            {
                owner.BackupChanged();
            }
        }
    }

    /// <summary>The one LSP that is being set up, to become the working LSP or the backup.</summary>
    public HeadLsp? Pending { get; private set; }

    /// <summary>The path that a failure drove the tunnel from, until it is back.</summary>
    public (Ipv4[] Hops, TimeSpan LeftAt)? Home { get; private set; }

    public Retries Retries { get; }

    /// <summary>Until then, flooding may not show this tunnel's last change, and a view would count the tunnel wrongly.</summary>
    public TimeSpan ViewStaleUntil { get; private set; }

    public bool IsChanging => Pending is not null || draining.Count > 0 || switchWritten.IsPending || activationTimeout.IsSet;

    public IEnumerable<HeadLsp> Lsps => new[] { Pending, Backup, Working }.OfType<HeadLsp>().Concat(draining);

    public bool Holds(ushort lspId) => Working?.Id == lspId || Backup?.Id == lspId || Pending?.Id == lspId;

    public void Reconfigure(TunnelConfig config)
    {
        Home = config.HasPathOf(Config) ? Home : null;
        Config = config;
        Retries.Reset();
    }

    public void SignalWorking(Ipv4[] hops, MoveReason reason)
    {
        pendingReason = reason;
        if (!router.Settings.Signalling.MakeBeforeBreak)
        {
            Tear(Working);
            DropBackup();
            (Working, Entrance.Hop) = (null, null);
        }

        Signal(new HeadLsp(owner.NewLspKey(Config), Config, hops, router.Now));
    }

    public void SignalBackup(Ipv4[] hops, BackupDuty duty, SpareQuota? quota = null) =>
        Signal(new HeadLsp(owner.NewLspKey(Config), Config.ForBackup(), hops, router.Now) { Duty = duty, Quota = quota });

    /// <summary>Says that the tunnel is where it belongs, without moving it.</summary>
    public void ArrivedHome() => Home = null;

    /// <summary>Treats the explicit path as one that a failure has taken: any will do, until it is whole.</summary>
    public void LeaveHome() => Home = ([.. Config.Path!], router.Now);

    public void DropBackup()
    {
        Tear(Backup);
        Backup = null;
    }

    public void Close()
    {
        Lsps.ToList().ForEach(Tear);
        switchWritten.Cancel();
        Array.ForEach([drained, setupTimeout, activationTimeout], alarm => alarm.Cancel());
        Entrance.Hop = null;
    }

    public void Established(HeadLsp lsp, LabelHop hop)
    {
        lsp.Out = hop;
        if (lsp == Pending)
        {
            Pending = null;
            setupTimeout.Cancel();
            Retries.Reset();
            router.Host.Report(
                new LspEstablished(Config.Name, lsp.Id, lsp.Role, Replaces: (lsp.Duty is null ? Working : Backup) is not null)
            );
            if (lsp.Duty is null)
            {
                TakeOver(lsp);
            }
            else
            {
                DropBackup();
                Backup = lsp;
                LiftQuota(lsp);
            }

            AwaitFlooding(roundTrip: router.Now - lsp.SignalledAt);
        }
        else if (lsp == Working && activationTimeout.IsSet)
        {
            activationTimeout.Cancel();
            switchWritten.Request();
        }
        else if (lsp == Working)
        {
            Entrance.Hop = hop;
        }
    }

    public void Lost(HeadLsp lsp, LossCause cause, Notice notice, Ipv4? where)
    {
        var keepsBackup = lsp == Pending && Backup is not null;
        cause = cause == LossCause.OverQuota && !keepsBackup ? LossCause.Refused : cause;
        router.Host.Report(new LspLost(Config.Name, lsp.Id, lsp.Role, CarriedTraffic: lsp == Working, cause, notice, where));
        if (cause == LossCause.OverQuota)
        {
            // The old backup still stands, and the row that says why is on its way.
            AbandonPending();
            AwaitFlooding(TimeSpan.Zero);
        }
        else if (lsp == Pending)
        {
            AbandonPending();
            Retries.Refused(where);
        }
        else if (lsp == Backup)
        {
            DropBackup();
            Retries.Refused(where);
            AwaitFlooding(TimeSpan.Zero);
        }
        else if (lsp == Working)
        {
            Recover(lsp, cause, where);
        }

        owner.Review(this);
    }

    /// <summary>The traffic stays where it is until a new LSP is up (RFC 4090, 6.5.2).</summary>
    public void Repaired(HeadLsp lsp)
    {
        if (!lsp.IsRepaired && Holds(lsp.Id))
        {
            lsp.IsRepaired = true;
            Home ??= (lsp.Hops, router.Now);
            owner.Review(this);
        }
    }

    private void Signal(HeadLsp lsp)
    {
        Pending = lsp;
        setupTimeout.Set(router.Settings.Signalling.SetupTimeout);
        router.Host.Report(new LspSignalled(Config.Name, lsp.Id, lsp.Role, lsp.Hops));
        rsvp.Originate(lsp.Path());
    }

    /// <summary>A hop that loses its state later must take the backup back, whatever it then costs.</summary>
    private void LiftQuota(HeadLsp backup)
    {
        if (backup.Quota is not null)
        {
            backup.Quota = null;
            rsvp.Originate(backup.Path());
        }
    }

    /// <summary>The "make" is done: traffic enters the new LSP. The old backup stays until the new LSP has its own.</summary>
    private void TakeOver(HeadLsp lsp)
    {
        if (Working is not null)
        {
            draining.Add(Working);
            drained.Set(Drain);
        }

        Working = lsp;
        switchWritten.Cancel();
        activationTimeout.Cancel();
        Home = !lsp.IsRepaired && Home is { } home && home.Hops.AsSpan().SequenceEqual(lsp.Hops) ? null : Home;
        Enter(lsp, pendingReason);
    }

    private void Recover(HeadLsp failed, LossCause cause, Ipv4? where)
    {
        Home ??= (failed.Hops, router.Now);
        Entrance.Hop = null;
        Tear(failed);
        switchWritten.Cancel();
        activationTimeout.Cancel();
        if (Pending is { Duty: not null })
        {
            AbandonPending();
        }

        if (cause != LossCause.LinkFailed)
        {
            Retries.Avoid(where);
        }

        if (Backup is not null && owner.IsKnownBroken(Backup))
        {
            DropBackup();
        }

        (Working, Backup) = (Backup, null);
        if (Working is not null && router.Settings.Signalling.Activation == Activation.Signalled)
        {
            activationTimeout.Set(router.Settings.Signalling.SetupTimeout);
            Activate(Working);
        }
        else if (Working is not null)
        {
            switchWritten.Request();
        }
    }

    /// <summary>
    /// Unless activation is signalled, traffic moves first. Only then does a changed Path tell the hops that the backup is in
    /// use (RFC 4872, 9.3).
    /// </summary>
    private void CompleteSwitch()
    {
        Enter(Working!, MoveReason.Switched);
        Activate(Working!);
        AwaitFlooding(TimeSpan.Zero);
    }

    private void Activate(HeadLsp backup)
    {
        if (!backup.Activated)
        {
            backup.Activated = true;
            rsvp.Originate(backup.Path());
        }
    }

    private void Enter(HeadLsp lsp, MoveReason reason)
    {
        Entrance.Hop = lsp.Out;
        router.Host.Report(new TrafficMoved(Config.Name, lsp.Hops, reason));
    }

    private void AwaitFlooding(TimeSpan roundTrip)
    {
        ViewStaleUntil = router.Now + roundTrip + Drain + (2 * router.Settings.Flooding.MinInterval);
        owner.Review(this);
    }

    private void AbandonPending()
    {
        Tear(Pending);
        Pending = null;
        setupTimeout.Cancel();
    }

    private void TearDrained()
    {
        draining.ForEach(Tear);
        draining.Clear();
    }

    private void Tear(HeadLsp? lsp)
    {
        if (lsp is not null && rsvp.Lsps.Find(lsp.Key) is { } state)
        {
            rsvp.Lsps.Tear(state);
        }
    }
}

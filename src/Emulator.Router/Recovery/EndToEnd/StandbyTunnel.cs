using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd;
using Emulator.Router.Configuration;
using Emulator.Router.Lsps;
using Emulator.Router.Runtime;
using Emulator.Router.Tunnels;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.EndToEnd;

/// <summary>How far a protection switch has come. The standby counts as the primary from its beginning.</summary>
internal enum SwitchState
{
    Idle,

    /// <summary>The standby's hops have yet to confirm that they have committed its bandwidth.</summary>
    Confirming,

    /// <summary>The forwarding entry is being written.</summary>
    Writing,
}

/// <summary>A tunnel with a standby LSP, and the protection switch to it. <see cref="StandbyReview"/> chooses the standby's path.</summary>
internal sealed class StandbyTunnel : CspfTunnel
{
    private readonly Action standbyChanged;
    private readonly TableWrite switchWrite;
    private SwitchState switchState;
    private TimeSpan? turn;

    public StandbyTunnel(Ingress ingress, TunnelConfig config, IReadOnlyList<IScheme> schemes, Turns turns, Action standbyChanged)
        : base(ingress, config, schemes, (IOnlineScheme)schemes[^1])
    {
        Turns = turns;
        this.standbyChanged = standbyChanged;
        switchWrite = Router.TableWriter.Create(CompleteSwitch);
        Standby = new IngressLsp<TunnelLsp>(ingress, BackOff)
        {
            Tunnel = () => Config.Name,
            OnUp = StandbyUp,
            OnLost = StandbyLost,
        };
    }

    public IOnlineScheme Scheme => (IOnlineScheme)Schemes[^1];

    public Turns Turns { get; }

    /// <summary>Whether its standby is chosen among so many that it has to allow for them.</summary>
    public bool IsContended => Scheme.AllowsForContention && Turns.AreTaken;

    /// <summary>After the primary has moved, its old standby stays until the new primary has its own.</summary>
    public IngressLsp<TunnelLsp> Standby { get; }

    /// <summary>Whether bookings have changed since the last search for a cheaper standby.</summary>
    public bool SeeksCheaperStandby { get; set; }

    /// <summary>Whether the standby that a plan gave it has ever been up.</summary>
    public bool HadPlannedStandby { get; set; }

    public override bool Reoptimises => Scheme.Reoptimises;

    public override bool IsSignalling => base.IsSignalling || Standby.Pending is not null;

    public override bool IsChanging => base.IsChanging || Standby.IsChanging || IsSwitching;

    protected override bool WantsStandby => Config.Protected && Scheme.Reservation != Reservation.None;

    private bool IsSwitching => switchState != SwitchState.Idle;

    protected override void Review(Cspf search) => new StandbyReview(this, search).Run();

    public override void BookingsChanged()
    {
        // No standby moves while first ones are being placed, so G is not worth a look until then.
        var waitsForTurns = IsContended && !LacksRoom && Router.Now < Turns.End;
        if (waitsForTurns || LacksRoom || !IsContended || MayGain())
        {
            SeeksCheaperStandby = OptionalMoves < Scheme.MostPasses;
            RequestReview(waitsForTurns ? Turns.End + Router.Pacing.Rows : Router.Now);
        }
    }

    /// <summary>The standby goes first, so that a dead one is not switched to.</summary>
    public override void CheckLinks()
    {
        CheckLinks(Standby.Pending);
        CheckLinks(Standby.Current);
        base.CheckLinks();
    }

    public override void Close()
    {
        Standby.CancelPending();
        Primary.CancelPending();
        DropStandby();
        EndSwitch();
        base.Close();
    }

    public override TunnelSnapshot Describe() => base.Describe() with { Backup = Standby.Current?.Hops };

    /// <summary>If its turn to choose a first standby is still to come, a review is requested for then.</summary>
    public bool HasHadItsTurn() => !IsContended || Standby.Current is not null || HasPassed(turn ??= Turns.Draw());

    public void SignalStandby(TunnelLsp primary, Ipv4[] hops, FailureId[] survives) =>
        SignalStandby(StandbyPath(Config.ForBackup(), primary, hops, survives), hops, survives);

    /// <summary>
    /// Moves the standby only to save spare capacity. It is set up at the lowest priority, so that no hop preempts for a
    /// move that a later hop may refuse.
    /// </summary>
    public void MoveStandby(TunnelLsp primary, Ipv4[] hops, FailureId[] survives, SpareQuota? quota)
    {
        var path = StandbyPath(Config.ForBackup() with { SetupPriority = Tunnel.LowestPriority }, primary, hops, survives);
        SignalStandby(path with { Unknown = quota is null ? path.Unknown : [.. path.Unknown, quota.Encode()] }, hops, survives);
    }

    public void DropStandby()
    {
        if (Standby.Current is not null)
        {
            Standby.TearCurrent();
            standbyChanged();
        }
    }

    protected override void BreakBeforeMake()
    {
        base.BreakBeforeMake();
        DropStandby();
    }

    protected override void PrimaryUp(TunnelLsp lsp)
    {
        EndSwitch();
        base.PrimaryUp(lsp);
    }

    protected override void PrimaryRefreshed(TunnelLsp lsp)
    {
        if (switchState == SwitchState.Confirming)
        {
            WriteSwitch();
        }
        else if (!IsSwitching)
        {
            base.PrimaryRefreshed(lsp);
        }
    }

    protected override void PrimaryLost(TunnelLsp lsp, LspLoss loss, bool wasUp)
    {
        if (wasUp)
        {
            EndSwitch();
            Primary.DrainReplaced();
            SwitchToStandby();
        }

        base.PrimaryLost(lsp, loss, wasUp);
    }

    /// <summary>The hop's backup carries the traffic until the standby does, so this second switch loses nothing.</summary>
    protected override void LocallyRepaired(TunnelLsp lsp)
    {
        base.LocallyRepaired(lsp);
        if (lsp == Primary.Current && !IsSwitching)
        {
            SwitchToStandby();
        }
    }

    /// <summary>Whether moving the standby could save enough. In a large area most cannot, and need no review.</summary>
    private bool MayGain()
    {
        var view = Ingress.Reviews.View;
        return Standby.Current is not { } standby
            || view.Topology.Resolve(standby.Hops) is not { } route
            || Contention.MayGain(
                view.AsAdvertised(Scheme.Reservation),
                route,
                view.Topology.Columns(standby.Survives),
                standby.Bandwidth
            );
    }

    private void SignalStandby(RsvpMessage path, Ipv4[] hops, FailureId[] survives) =>
        Standby.Signal(new TunnelLsp(Ingress, Config.ForBackup(), path, hops) { Survives = survives });

    /// <summary>A standby has the objects of RFC 4872. If it shares, it lists the failures that activate it.</summary>
    private RsvpMessage StandbyPath(TunnelConfig asked, TunnelLsp primary, Ipv4[] hops, FailureId[] survives)
    {
        var shares = Scheme.Reservation == Reservation.Shared;
        return NewPath(asked, hops) with
        {
            Protection = Wire.Rsvp.Protection.OfBackup(shares),
            Association = new Association(Association.Recovery, primary.Id, Router.RouterId),
            PrimaryPathRoute = shares ? survives : [],
        };
    }

    public void SwitchToStandby()
    {
        Standby.CancelPending();
        if (Standby.Current is not { } standby || Ingress.FailedLinks.Cut(standby.Hops))
        {
            DropStandby();
            return;
        }

        Primary.TakeOver(Standby);
        standbyChanged();
        if (Router.Settings.Signalling.Activation == Activation.Signalled)
        {
            switchState = SwitchState.Confirming;
            standby.Activate(awaitConfirmation: true);
        }
        else
        {
            WriteSwitch();
        }
    }

    private void WriteSwitch()
    {
        switchState = SwitchState.Writing;
        switchWrite.Request(Priority);
    }

    private void EndSwitch()
    {
        switchState = SwitchState.Idle;
        switchWrite.Cancel();
    }

    /// <summary>Unless activation is signalled, traffic moves first, and only then do the hops hear of it.</summary>
    private void CompleteSwitch()
    {
        EndSwitch();
        if (Primary.Current is { } activated)
        {
            Enter(activated, MoveReason.Switched);
            activated.Activate();
            Primary.DrainReplaced();
            AwaitFlooding();
        }
    }

    private void StandbyUp(TunnelLsp standby)
    {
        standbyChanged();
        if (
            standby.Path.SessionAttribute is { } attribute
            && (SpareQuota.In(standby.Path) is not null || attribute.Setup != standby.Config.SetupPriority)
        )
        {
            // The move is made. A hop that loses its state later must take the standby back, whatever that costs then.
            var usual = attribute with { Setup = (byte)standby.Config.SetupPriority };
            standby.Modify(
                standby.Path with
                {
                    SessionAttribute = usual,
                    Unknown = SignalledConstraints.Objects(standby.Config.Constraints),
                }
            );
        }

        AwaitFlooding(roundTrip: Router.Now - standby.SignalledAt);
    }

    private void StandbyLost(TunnelLsp standby, LspLoss loss, bool wasUp)
    {
        if (wasUp)
        {
            standbyChanged();
        }

        // When a quota has called a move off, the row that says why is on its way.
        if (wasUp || loss.Cause == LossCause.OverQuota)
        {
            AwaitFlooding();
        }
        else
        {
            RequestReview();
        }
    }
}

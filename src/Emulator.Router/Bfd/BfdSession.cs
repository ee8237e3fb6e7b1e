using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Wire.Bfd;

namespace Emulator.Router.Bfd;

/// <summary>
/// One asynchronous BFD session (RFC 5880), whatever carries its packets. Fields are named as in section 6.8.1.
/// </summary>
internal sealed class BfdSession
{
    /// <summary>6.8.3: a session that is not up sends no faster than this.</summary>
    private static readonly TimeSpan SlowInterval = TimeSpan.FromSeconds(1);

    private readonly RouterContext router;
    private readonly BfdSettings settings;
    private readonly Action<BfdPacket> send;
    private readonly Action<bool> changed;
    private readonly Alarm transmit;
    private readonly Alarm detect;
    private BfdDiagnostic localDiag;
    private uint remoteDiscr;
    private TimeSpan remoteMinRxInterval = TimeSpan.FromMicroseconds(1);
    private bool polling;

    /// <param name="changed">Called when the session comes up, or stops being up.</param>
    public BfdSession(RouterContext router, BfdSettings settings, Action<BfdPacket> send, Action<bool> changed)
    {
        this.router = router;
        this.settings = settings;
        this.send = send;
        this.changed = changed;
        LocalDiscr = (uint)router.Random.Next(1, int.MaxValue);
        transmit = router.Timers.Create(Transmit);
        detect = router.Timers.Create(Expire);
    }

    public uint LocalDiscr { get; }

    public BfdState State { get; private set; } = BfdState.Down;

    public BfdState RemoteState { get; private set; } = BfdState.Down;

    /// <summary>Whether both ends are up and have agreed on their fast timers.</summary>
    public bool IsSteady => State == BfdState.Up && RemoteState == BfdState.Up && !polling;

    /// <summary>6.8.7: the slower of what we would like to send and what the peer is willing to receive.</summary>
    public TimeSpan TransmitInterval => Max(DesiredMinTxInterval, remoteMinRxInterval);

    public TimeSpan DetectionTime { get; private set; }

    /// <summary>When the last periodic packet was sent.</summary>
    public TimeSpan SentAt { get; private set; }

    private TimeSpan DesiredMinTxInterval => State == BfdState.Up ? settings.Interval : Max(settings.Interval, SlowInterval);

    /// <summary>Sends a packet now, and periodically from now on.</summary>
    public void Transmit()
    {
        SentAt = router.Now;
        Send(final: false);
        ScheduleTransmit();
    }

    /// <summary>
    /// Sends the next periodic packet now, if that cuts the interval by no more than the quarter that 6.8.7 allows.
    /// </summary>
    /// <param name="jitter">From 0 to 1: where in the allowed range the packet after it falls, if one has been sent just now.</param>
    public void KeepStep(double jitter)
    {
        if (transmit.IsSet && router.Now - SentAt >= 0.75 * TransmitInterval)
        {
            Transmit();
        }

        if (transmit.IsSet && SentAt == router.Now)
        {
            transmit.Set(TransmitInterval * double.Lerp(0.75, settings.Multiplier == 1 ? 0.9 : 1, jitter));
        }
    }

    /// <summary>Begins with a peer whose discriminator came by other means (RFC 5884, section 6).</summary>
    public void Greet(uint discriminator)
    {
        remoteDiscr = discriminator;
        Transmit();
    }

    public void Stop()
    {
        transmit.Cancel();
        detect.Cancel();
    }

    /// <summary>6.8.6. Returns false for a packet that must be discarded.</summary>
    public bool Receive(in BfdPacket packet)
    {
        var addressed =
            packet.YourDiscriminator == LocalDiscr
            || (packet.YourDiscriminator == 0 && packet.State is BfdState.Down or BfdState.AdminDown);
        if (
            !addressed
            || packet.DetectMultiplier == 0
            || packet.MyDiscriminator == 0
            || packet.Multipoint
            || packet.Authenticated
        )
        {
            return false;
        }

        var before = TransmitInterval;
        remoteDiscr = packet.MyDiscriminator;
        RemoteState = packet.State;
        remoteMinRxInterval = packet.RequiredMinRx;
        polling &= !packet.Final;
        DetectionTime = packet.DetectMultiplier * Max(settings.Interval, packet.DesiredMinTx);
        detect.Set(DetectionTime);
        switch (State, packet.State)
        {
            case (not BfdState.Down, BfdState.AdminDown) or (BfdState.Up, BfdState.Down):
                Enter(BfdState.Down, BfdDiagnostic.NeighborSignaledDown);
                break;
            case (BfdState.Down, BfdState.Down):
                Enter(BfdState.Init, localDiag);
                break;
            case (BfdState.Down, BfdState.Init) or (BfdState.Init, BfdState.Init or BfdState.Up):
                Enter(BfdState.Up, BfdDiagnostic.None);
                break;
            case var _ when TransmitInterval != before || !transmit.IsSet:
                ScheduleTransmit();
                break;
        }

        if (packet.Poll)
        {
            Send(final: true);
        }

        return true;
    }

    private void Expire()
    {
        remoteDiscr = 0;
        RemoteState = BfdState.Down;
        if (State != BfdState.Down)
        {
            Enter(BfdState.Down, BfdDiagnostic.DetectionTimeExpired);
        }
    }

    private void Enter(BfdState state, BfdDiagnostic diagnostic)
    {
        var wasUp = State == BfdState.Up;
        State = state;
        localDiag = diagnostic;

        // 6.8.3: the change from the slow interval to the fast one is announced by a poll sequence.
        polling = state == BfdState.Up;
        Transmit();
        if (wasUp || state == BfdState.Up)
        {
            changed(!wasUp);
        }
    }

    /// <summary>6.8.7: each interval is cut by up to a quarter, and a peer that asks for no packets gets none.</summary>
    private void ScheduleTransmit()
    {
        if (remoteMinRxInterval == TimeSpan.Zero)
        {
            transmit.Cancel();
            return;
        }

        transmit.Set(router.Jitter(TransmitInterval, 0.75, settings.Multiplier == 1 ? 0.9 : 1));
    }

    private void Send(bool final) =>
        send(
            new BfdPacket
            {
                State = State,
                Diagnostic = localDiag,
                Poll = polling && !final,
                Final = final,
                DetectMultiplier = (byte)settings.Multiplier,
                MyDiscriminator = LocalDiscr,
                YourDiscriminator = remoteDiscr,
                DesiredMinTx = DesiredMinTxInterval,
                RequiredMinRx = settings.Interval,
            }
        );

    private static TimeSpan Max(TimeSpan a, TimeSpan b) => a > b ? a : b;
}

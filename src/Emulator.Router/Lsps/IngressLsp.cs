using Emulator.Router.Runtime;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Lsps;

internal enum IngressState
{
    Down,
    Signalling,
    Up,

    /// <summary>One instance is up, and its successor is being signalled (RFC 3209, 2.5).</summary>
    MakeBeforeBreak,
}

/// <summary>
/// An LSP that this router originates: a primary, a standby, one of several that share a load, or a backup round a link. It
/// replaces one instance by the next, and backs off when it loses one. Its owner only says what to signal.
/// </summary>
/// <param name="backOff">Null where the LSP serves several owners, who each back off by themselves.</param>
internal sealed class IngressLsp<T>(Ingress ingress, BackOff? backOff) : IInstanceListener
    where T : LspInstance
{
    private readonly List<T> replaced = [];

    /// <summary>The instance that is up.</summary>
    public T? Current { get; private set; }

    /// <summary>The instance that is being signalled.</summary>
    public T? Pending { get; private set; }

    public IngressState State =>
        (Current, Pending) switch
        {
            (null, null) => IngressState.Down,
            (null, _) => IngressState.Signalling,
            (_, null) => IngressState.Up,
            _ => IngressState.MakeBeforeBreak,
        };

    public bool IsChanging => Pending is not null || replaced.Exists(instance => instance.State != InstanceState.Down);

    /// <summary>Names the tunnel in events. It is null for a backup that belongs to no tunnel of this router.</summary>
    public Func<string>? Tunnel { get; init; }

    /// <summary>Whether packets enter the current instance.</summary>
    public Func<bool> CarriesTraffic { get; init; } = () => false;

    /// <summary>The pending instance has become the current one.</summary>
    public required Action<T> OnUp { get; init; }

    public required Action<T, LspLoss, bool> OnLost { get; init; }

    public Action<T>? OnRefreshed { get; init; }

    public Action<T, RsvpError>? OnNotified { get; init; }

    /// <summary>Sets an instance up. The current one stays until that has succeeded.</summary>
    public void Signal(T instance)
    {
        CancelPending();
        Pending = instance;
        instance.Listener = this;
        Report(tunnel => new LspSignalled(tunnel, instance.Id, instance.Role, instance.Hops));
        instance.Signal();
    }

    /// <summary>Takes over the current instance of another LSP, as when a standby becomes the primary.</summary>
    public void TakeOver(IngressLsp<T> other)
    {
        if (Current is not null)
        {
            replaced.Add(Current);
        }

        Current = other.Current;
        Current?.Listener = this;
        other.Current = null;
    }

    /// <summary>Traffic has left the instances that <see cref="TakeOver"/> replaced.</summary>
    public void DrainReplaced()
    {
        replaced.RemoveAll(instance => instance.State == InstanceState.Down);
        replaced.FindAll(instance => instance.State != InstanceState.Draining).ForEach(instance => instance.Drain());
    }

    /// <summary>Gives the LSP up once the packets inside it have left.</summary>
    public void Drain()
    {
        CancelPending();
        Current?.Drain();
        Current = null;
    }

    public void CancelPending()
    {
        Pending?.Tear();
        Pending = null;
    }

    public void TearCurrent()
    {
        Current?.Tear();
        Current = null;
    }

    public void Tear()
    {
        CancelPending();
        TearCurrent();
        replaced.ForEach(instance => instance.Tear());
        replaced.Clear();
    }

    void IInstanceListener.CameUp(LspInstance instance)
    {
        backOff?.Reset();
        Report(tunnel => new LspEstablished(tunnel, instance.Id, instance.Role, Replaces: Current is not null));
        if (Current is not null && CarriesTraffic())
        {
            replaced.Add(Current);
        }
        else
        {
            TearCurrent();
        }

        DrainReplaced();
        Current = (T)instance;
        Pending = null;
        OnUp(Current);
    }

    void IInstanceListener.Refreshed(LspInstance instance)
    {
        if (instance == Current)
        {
            OnRefreshed?.Invoke(Current);
        }
    }

    void IInstanceListener.Notified(LspInstance instance, RsvpError notification)
    {
        if (instance == Current || instance == Pending)
        {
            OnNotified?.Invoke((T)instance, notification);
        }
    }

    void IInstanceListener.Lost(LspInstance instance, LspLoss loss)
    {
        var wasCurrent = instance == Current;
        if (!wasCurrent && instance != Pending)
        {
            return;
        }

        // A quota only calls off a move. Without an old instance to fall back on, it is a refusal like any other.
        if (loss.Cause == LossCause.OverQuota && (wasCurrent || Current is null))
        {
            loss = loss with { Cause = LossCause.Refused };
        }

        var carriedTraffic = wasCurrent && CarriesTraffic();
        Report(tunnel => new LspLost(tunnel, instance.Id, instance.Role, carriedTraffic, loss.Cause, loss.Notice, loss.Where));
        if (wasCurrent)
        {
            Current = null;
        }
        else
        {
            Pending = null;
        }

        if (carriedTraffic)
        {
            // Traffic is being lost, so the next try comes at once.
            backOff?.Avoid(loss.Cause == LossCause.LinkFailed ? null : loss.Where);
        }
        else if (loss.Cause != LossCause.OverQuota)
        {
            loss = loss with { Where = backOff?.Refused(loss.Suspects) ?? loss.Where };
        }

        OnLost((T)instance, loss, wasCurrent);
    }

    private void Report(Func<string, TunnelEvent> describe)
    {
        if (Tunnel is not null)
        {
            ingress.Router.Host.Report(describe(Tunnel()));
        }
    }
}

using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>The LSPs that have lost their bandwidth here, and are carried on while their head-ends move them (RFC 5712, 6.1).</summary>
internal sealed class SoftPreemptions
{
    private readonly RouterContext router;
    private readonly LspTable lsps;
    private readonly Action<LspState> expired;
    private readonly Queue<(LspState Lsp, TimeSpan Until)> pending = [];
    private readonly Alarm timer;

    /// <param name="expired">Hears of each that is still there when its time is up.</param>
    public SoftPreemptions(RouterContext router, LspTable lsps, Action<LspState> expired)
    {
        this.router = router;
        this.lsps = lsps;
        this.expired = expired;
        timer = router.Timers.Create(Expire);
    }

    public bool ArePending => pending.Any(each => IsCarried(each.Lsp));

    /// <param name="arc">The address of the arc that has no more room for it.</param>
    public void Begin(LspState lsp, Ipv4 arc)
    {
        var patience = router.Settings.Signalling.SoftPreemptionTimer;
        pending.Enqueue((lsp, router.Now + patience));
        timer.Within(patience);
        lsps.Report(lsp, new RsvpError(arc, 0, RsvpErrorCode.Reroute, RsvpErrorValue.SoftPreemption));
    }

    private bool IsCarried(LspState lsp) => lsps.Contains(lsp) && lsp.Downstream is not null;

    private void Expire()
    {
        while (pending.TryPeek(out var first) && first.Until <= router.Now)
        {
            if (IsCarried(pending.Dequeue().Lsp))
            {
                expired(first.Lsp);
            }
        }

        if (pending.TryPeek(out var next))
        {
            timer.Set(next.Until - router.Now);
        }
    }
}

using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>PathErrs that are sent late, and only to clean up, because the head-end is to learn of the failure by other means.</summary>
internal sealed class WithheldErrors
{
    private static readonly TimeSpan QuietFor = TimeSpan.FromSeconds(1);

    private readonly RouterContext router;
    private readonly LspTable lsps;
    private readonly Queue<(TimeSpan At, LspKey Lsp, RsvpNeighbour To, RsvpMessage PathErr)> waiting = [];
    private readonly Alarm send;

    public WithheldErrors(RouterContext router, LspTable lsps)
    {
        this.router = router;
        this.lsps = lsps;
        send = router.Timers.Create(Send);
    }

    public bool IsWaiting => send.IsSet;

    public void Add(LspKey lsp, RsvpNeighbour to, RsvpMessage pathErr)
    {
        waiting.Enqueue((router.Now + QuietFor, lsp, to, pathErr));
        send.Within(QuietFor);
    }

    /// <summary>An LSP that the same neighbour has signalled again meanwhile is left alone.</summary>
    private void Send()
    {
        while (waiting.TryPeek(out var due) && due.At <= router.Now)
        {
            if (lsps.Find(waiting.Dequeue().Lsp)?.Upstream != due.To)
            {
                due.To.Send(due.PathErr);
            }
        }

        if (waiting.TryPeek(out var next))
        {
            send.Set(next.At - router.Now);
        }
    }
}

using Emulator.Protection.Recovery.Segments;
using Emulator.Router.HeadEnd;
using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Router.Recovery.Segments;

/// <summary>One look at one tunnel's working route. It signals at most one LSP.</summary>
internal sealed class WorkingReview(RouterContext router, EdgeDatabase edges, SegmentHeadEnd.Agenda agenda)
{
    private readonly HeadTunnel tunnel = agenda.Tunnel;
    private TimeSpan? again;

    private Ipv4 Tail => tunnel.Config.Tail;

    /// <summary>Returns when to look again, even if nothing changes.</summary>
    public TimeSpan? Run()
    {
        var working = tunnel.Working;
        var mustMove = working is null || working == agenda.Outdated || !tunnel.Config.AsksTheSameAs(working.Config);
        if (!mustMove && agenda.Home is null && !agenda.SeekShorterPath)
        {
            return null;
        }

        // The new LSP shares the room of the one that it replaces.
        var (view, refused) = (edges.Loaded(), tunnel.Retries.Avoided());
        var current = working is null ? null : Resolve(view, working.Hops);
        var own = working?.Hops.Aggregate(new List<Edge>(), (found, hop) =>
            view.Find(found.Count == 0 ? router.RouterId.Value : found[^1].To, hop) is { } edge ? [.. found, edge] : found
        )
            ?? [];
        own.ForEach(edge => edge.Residual += working!.Bandwidth);
        var request = new SegmentRequest(router.RouterId.Value, Tail.Value, HeadLsp.BandwidthOf(tunnel.Config))
        {
            Protected = tunnel.Config.Protected,
            Avoids = edge => view.IsBlamed(edge, refused),
        };
        var (route, reason) = mustMove ? Afresh(view, request) : Improve(view, request, current);
        own.ForEach(edge => edge.Residual -= working!.Bandwidth);
        if (route is null)
        {
            agenda.Wanting |= mustMove;
            return agenda.Wanting && !(again < tunnel.Retries.NextPardon) ? tunnel.Retries.NextPardon ?? again : again;
        }

        Array.ForEach([.. route.Except(own)], edge => edge.Residual -= request.Bandwidth);
        tunnel.SignalWorking(EdgeView.Names(route), reason);
        return null;
    }

    /// <summary>
    /// An explicit path is the only choice at first. Once a failure has taken it, any path is better than none.
    /// </summary>
    private (Edge[]?, MoveReason) Afresh(EdgeView view, SegmentRequest request)
    {
        var chosen = tunnel.Config.Path is { } path ? Fitting(Resolve(view, path), request) : null;
        agenda.SeekShorterPath = false;
        return (
            chosen
                ?? (
                    tunnel.Config.Path is null || agenda.Home is not null
                        ? SegmentRouting.Route(view.For(Tail), edges.Rules, request)?.Working
                        : null
                ),
            tunnel.Working is null ? MoveReason.Signalled
            : tunnel.Working == agenda.Outdated ? MoveReason.Reoptimised
            : MoveReason.Rerouted
        );
    }

    /// <summary>Goes home, or takes a shorter route that has appeared. A new mapping may have no place for the old one.</summary>
    private (Edge[]?, MoveReason) Improve(EdgeView view, SegmentRequest request, Edge[]? current)
    {
        if (agenda.Home?.Hops.AsSpan().SequenceEqual(tunnel.Working!.Hops) == true)
        {
            agenda.Home = null;
        }

        if (agenda.Home is not null && !router.Settings.Protection.Revert)
        {
            return default;
        }

        if (
            agenda.Home is var (hops, leftAt)
            && Resolve(view, hops) is { } home
            && Array.TrueForAll(home, edge => edge.Use != EdgeUse.None)
        )
        {
            var isDue = HasWaited(leftAt) && HasWaited(view.WholeSince(home));
            agenda.Wanting = isDue && Fitting(home, request) is null;
            return (isDue ? Fitting(home, request) : null, MoveReason.Reverted);
        }

        var shorter =
            agenda.SeekShorterPath && tunnel.Config.Path is null && current is not null
                ? SegmentRouting.Shorter(view.For(Tail), edges.Rules, request, current)
                : null;
        agenda.SeekShorterPath = shorter is not null;
        return (shorter is not null && HasWaited(view.WholeSince(shorter)) ? shorter : null, MoveReason.Reoptimised);
    }

    private static Edge[]? Fitting(Edge[]? route, SegmentRequest request) =>
        route?.All(edge => edge.Residual >= request.Bandwidth && !request.Avoids(edge)) == true ? route : null;

    private Edge[]? Resolve(EdgeView view, IEnumerable<Ipv4> hops) =>
        view.Resolve(router.RouterId.Value, hops, Tail) is [.., var last] route && last.To == Tail.Value ? route : null;

    private bool HasWaited(TimeSpan since)
    {
        var over = since + router.Settings.Protection.WaitToRestore;
        again = over > router.Now ? over : again;
        return over <= router.Now;
    }
}

using Emulator.Router.Runtime;

namespace Emulator.Web.Recording;

/// <summary>One sentence of the story that the page tells.</summary>
/// <param name="Phase">detect, notify, switch, signal or link.</param>
/// <param name="Tunnel">-1 when it is about no tunnel.</param>
internal sealed record Note(TimeSpan At, int Router, int Tunnel, string Phase, string Text);

/// <summary>Puts the routers' events into words.</summary>
internal sealed class Narrator(LabIndex index)
{
    public Note? Tell(TimeSpan at, int router, RouterEvent routerEvent) =>
        Words(router, routerEvent) is var (phase, text)
            ? new Note(at, router, routerEvent is TunnelEvent about ? index.Tunnel(about.Tunnel) : -1, phase, text)
            : null;

    private static string Role(LspRole role) => role == LspRole.Working ? "working LSP" : $"{role}".ToLowerInvariant();

    private (string Phase, string Text)? Words(int router, RouterEvent routerEvent)
    {
        var name = index.Router(router);
        return routerEvent switch
        {
            AdjacencyDown down => (
                "detect",
                down.DetectedBy switch
                {
                    Detector.Carrier => $"{name} loses the carrier from {Peer(down.Port)}.",
                    Detector.Bfd => $"{name} gives up {Peer(down.Port)}: their BFD session is down.",
                    Detector.RsvpHello => $"{name} gives up {Peer(down.Port)}: its RSVP Hellos have stopped.",
                    _ => $"{name} gives up {Peer(down.Port)}: their OSPF adjacency is over.",
                }
            ),
            AdjacencyUp up => ("link", $"{name} and {Peer(up.Port)} agree on their databases, so {name} may use the link."),
            ConfigurationMismatch wrong => ("detect", $"{name} refuses {Peer(wrong.Port)}: {wrong.Cause}."),
            Limitation limitation => ("signal", $"{name} {limitation.Text}."),
            LspSignalled sent => ("signal", Signal(router, sent)),
            LspEstablished up => (
                "signal",
                $"The Resv is back at {name}: the {(up.Replaces ? "new " : "")}{Role(up.Role)} "
                    + $"of {up.Tunnel} has its labels{(up.Replaces ? ", and only now may the old one go" : "")}."
            ),
            LspLost lost => (lost.CarriedTraffic ? "notify" : "signal", Loss(name, lost)),
            TrafficMoved moved => (
                "switch",
                moved.Reason switch
                {
                    _ when moved.Pattern is { } pattern => $"{name} splits {moved.Tunnel} "
                        + string.Join(" : ", moved.Shares.Select(share => $"{share:0%}"))
                        + $" over its paths, for failure pattern {pattern}.",
                    MoveReason.Switched => $"{name} switches {moved.Tunnel} to its backup: {index.Path(moved.Hops)}.",
                    MoveReason.Reverted => $"{name} moves {moved.Tunnel} back home: {index.Path(moved.Hops)}.",
                    _ => $"{name} sends {moved.Tunnel} along {index.Path(moved.Hops)}.",
                }
            ),
            _ => null,
        };

        string Peer(int port) =>
            port < index.Network.Leaving(router).Length
                ? index.Router(index.Network.To(index.Network.Leaving(router)[port]))
                : "a host";
    }

    /// <summary>Where domains are hidden, the lab knows more of the route than the head-end does, and not yet its end.</summary>
    private string Signal(int head, LspSignalled sent)
    {
        var signals = $"{index.Router(head)} signals a {Role(sent.Role)} for {sent.Tunnel}";
        var routers = index.Network.Routers;
        int[] passed = [.. index.Route(sent.Hops)?.Routers(index.Network) ?? []];
        if (!index.HidesDomains || passed.All(router => routers[router].Domain == routers[head].Domain))
        {
            return $"{signals}: {index.Path(sent.Hops)}.";
        }

        var onward =
            index.Tail(sent.Tunnel) is { } tail && tail != passed[^1]
                ? $", and {index.Router(passed[^1])} will choose the way on to {index.Router(tail)}"
                : "";
        return $"{signals}, and leaves the inside of other domains to their border routers. It will pass {index.Path(sent.Hops)}{onward}.";
    }

    private string Loss(string head, LspLost lost)
    {
        var learns = lost.Notice switch
        {
            Notice.Local => "sees for itself",
            Notice.LspBfd => "learns from the LSP's BFD session",
            Notice.Flooding => "learns from OSPF",
            var message => $"learns from {(message < Notice.Flooding ? "a " : "")}{message}",
        };
        var fate = lost.Cause switch
        {
            LossCause.Refused => "was refused",
            LossCause.Preempted => "was preempted",
            LossCause.OverQuota => "stays where it is: the move would have needed more spare capacity",
            LossCause.TimedOut => "timed out",
            _ => "is broken",
        };
        var where = index.Link(lost.Where) is { } link ? $" on {link}" : "";
        return $"{head} {learns} that the {Role(lost.Role)} of {lost.Tunnel} {fate}{where}.";
    }
}

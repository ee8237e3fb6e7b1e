using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Experiments.Running;

/// <summary>
/// Under segment protection and local repair no one router knows where a tunnel runs. The lab, which hears them all, pieces that
/// together, so that whoever reads a tunnel's events finds whole routes on physical links.
/// </summary>
internal sealed class HiddenRoutes(Addressing addressing)
{
    private readonly Dictionary<(int Router, Ipv4 Name), IReadOnlyList<Ipv4>> intraPaths = [];
    private readonly Dictionary<(int Router, string Tunnel, LspRole Role), IReadOnlyList<Ipv4>> tails = [];
    private readonly Dictionary<string, Ipv4[]> current = [];
    private readonly Dictionary<string, ushort> carrying = [];

    private readonly Dictionary<string, ushort> standbys = [];

    private Network Network => addressing.Network;

    public RouterEvent Reveal(int router, RouterEvent heard)
    {
        switch (heard)
        {
            case IntraPathSelected selected:
                intraPaths[(router, selected.Name)] = selected.Hops;
                return heard;
            case TailExpanded expanded:
                tails[(router, expanded.Tunnel, expanded.Role)] = expanded.Hops;
                return heard;
            case LspEstablished established:
                (established.Role == LspRole.Working ? carrying : standbys)[established.Tunnel] = established.LspId;
                return heard;
            case LspSignalled signalled:
                // The way to a hidden tail is chosen when the Path gets there, and an earlier LSP's says nothing of it.
                return signalled with { Hops = Expand(router, signalled.Hops, wayToTail: _ => []) };
            case TrafficMoved moved:
                if (moved.Reason == MoveReason.Switched && standbys.Remove(moved.Tunnel, out var standby))
                {
                    carrying[moved.Tunnel] = standby;
                }
                return moved with { Hops = current[moved.Tunnel] = Expand(router, moved.Hops, moved.Tunnel, LspRole.Working) };
            case SegmentSwitched switched
                when carrying.GetValueOrDefault(switched.Tunnel) == switched.LspId
                    && current.TryGetValue(switched.Tunnel, out var before):
                var backup = Expand(router, switched.Hops, switched.Tunnel, LspRole.Backup);
                var head = Array.FindLastIndex(before, hop => RouterAt(hop) == router);
                var merge = Array.FindLastIndex(before, hop => RouterAt(hop) == RouterAt(backup.LastOrDefault()));
                // A router that an earlier repair has taken off the route still holds the LSP, and may switch it with no traffic.
                var isOnRoute =
                    head >= 0 || (addressing.ArcOf(before.FirstOrDefault()) is { } back && Network.To(back) == router);
                return !isOnRoute || merge <= head
                    ? heard
                    : new TrafficMoved(
                        switched.Tunnel,
                        current[switched.Tunnel] = [.. before[..(head + 1)], .. backup, .. before[(merge + 1)..]],
                        MoveReason.Switched
                    );
            default:
                return heard;
        }
    }

    private int? RouterAt(Ipv4 hop) => addressing.ArcOf(hop) is { } arc ? Network.From(arc) : null;

    private Ipv4[] Expand(int router, IReadOnlyList<Ipv4> hops, string tunnel, LspRole role) =>
        Expand(router, hops, border => tails.GetValueOrDefault((border, tunnel, role)) ?? []);

    /// <param name="wayToTail">The links from a border router to the tail that it hides.</param>
    private Ipv4[] Expand(int router, IReadOnlyList<Ipv4> hops, Func<int, IReadOnlyList<Ipv4>> wayToTail)
    {
        List<Ipv4> links = [];
        foreach (var hop in hops)
        {
            links.AddRange(
                addressing.ArcOf(hop) is not null ? [hop] : intraPaths.GetValueOrDefault((router, hop)) ?? wayToTail(router)
            );
            router = RouterAt(links.LastOrDefault()) ?? router;
        }

        return [.. links];
    }
}

using Emulator.Router.Configuration;
using Emulator.Router.Lsps;
using Emulator.Router.Rsvp;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Tunnels;

/// <summary>
/// Two-way tunnels that both ends have configured (RFC 7551, 3.2.2). The way back takes the route that the forward LSP's Path
/// has recorded as its explicit path, and moves by make-before-break whenever the forward tunnel has.
/// </summary>
internal sealed class ReverseTunnels(Ingress ingress, TunnelTable tunnels) : ILspExtension
{
    /// <summary>By head-end and name: the LSPs that end here and carry traffic, with the newest last.</summary>
    private readonly Dictionary<(Ipv4 Head, string Name), List<LspState>> arriving = [];

    /// <summary>Gives the way back its path. While no forward LSP arrives it keeps the one that it had, or waits for one.</summary>
    public TunnelConfig Complete(TunnelConfig config) =>
        config.ReverseOf is null
            ? config
            : config with
            {
                Path = Forward(config) is { } lsp
                    ?
                    [
                        .. lsp
                            .Path.RecordRoute.Where(hop => (hop.Flags & RecordedHop.NodeId) == 0)
                            .Select(hop => hop.Address)
                            .OfType<Ipv4>(),
                    ]
                    : tunnels.Find(config.Id)?.Config.Path,
            };

    public (RsvpMessage Path, RsvpError? Problem) Prepare(RsvpMessage path, RsvpNeighbour? from)
    {
        var isOwnPrimary = from is null && path is { Protection: null, Association: null };
        if (
            !isOwnPrimary
            || path.Session is not { } session
            || tunnels.Find(session.TunnelId)?.Config is not { Constraints.TwoWay: true } config
        )
        {
            return (path, null);
        }

        var forward = Forward(config)?.Key.Session ?? session;
        return (
            path with
            {
                Association = new Association(Association.DoubleSidedBidirectional, forward.TunnelId, forward.ExtendedTunnelId),
            },
            null
        );
    }

    public void Accepted(LspState lsp)
    {
        // A local backup has its sender's own address, and a standby counts once it has been activated.
        var endsHere = ingress.Router.Owns(lsp.Key.Session.Tail) && lsp.Key.Sender.Address == lsp.Key.Session.ExtendedTunnelId;
        if (!endsHere || lsp.Path.Protection is { Protecting: true, Operational: false })
        {
            return;
        }

        arriving.TryAdd(KeyOf(lsp), []);
        if (!arriving[KeyOf(lsp)].Contains(lsp))
        {
            arriving[KeyOf(lsp)].Add(lsp);
            Follow(lsp);
        }
    }

    public void Removed(LspState lsp)
    {
        if (arriving.TryGetValue(KeyOf(lsp), out var same) && same.Remove(lsp))
        {
            if (same.Count == 0)
            {
                arriving.Remove(KeyOf(lsp));
            }

            Follow(lsp);
        }
    }

    private static (Ipv4, string) KeyOf(LspState lsp) => (lsp.Key.Session.ExtendedTunnelId, lsp.Name);

    private LspState? Forward(TunnelConfig reverse) =>
        reverse.ReverseOf is { } name ? arriving.GetValueOrDefault((reverse.Tail, name))?[^1] : null;

    private void Follow(LspState forward)
    {
        if (tunnels.HasReverseTunnels)
        {
            ingress.Lsps.Defer(() =>
            {
                foreach (
                    var tunnel in tunnels.All.Where(each => (each.Requested.Tail, each.Requested.ReverseOf) == KeyOf(forward))
                )
                {
                    if (Complete(tunnel.Requested) is var following && !following.HasPathOf(tunnel.Requested))
                    {
                        tunnel.Configure(following);
                    }
                }
            });
        }
    }
}

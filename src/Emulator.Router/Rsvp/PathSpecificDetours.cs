using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>Finds the state that a message means, where a detour has the same name as its LSP (RFC 4090, 6.1.2).</summary>
internal sealed class PathSpecificDetours(RouterContext router, LspTable lsps)
{
    /// <summary>A detour whose sender is the LSP's ingress gets a key of its own.</summary>
    public RsvpMessage Name(RsvpMessage path, RsvpNeighbour from)
    {
        if (path.Detours is [])
        {
            return path;
        }

        var key = LspKey.Of(path);
        var ingress = key.Session.ExtendedTunnelId;
        var detour = By(from.Port, key);
        var isPathSpecific =
            ingress == key.Sender.Address
            || ingress == default
            || lsps.Find(key) is { Path.Detours: [] }
            || lsps.Find(detour) is not null;
        return isPathSpecific ? path with { Sender = detour.Sender } : path;
    }

    /// <summary>The LSP of this name that comes from a neighbour.</summary>
    public LspState? From(RsvpNeighbour upstream, LspKey key) =>
        lsps.Find(By(upstream.Port, key)) is { } detour && detour.Upstream == upstream ? detour
        : lsps.Find(key) is { } lsp && lsp.Upstream == upstream ? lsp
        : null;

    /// <summary>The LSP of this name that goes to a neighbour.</summary>
    public LspState? To(RsvpNeighbour downstream, LspKey key) =>
        lsps.Find(key) is { } lsp && lsp.Downstream == downstream
            ? lsp
            : router.Ports.Select(port => lsps.Find(By(port, key))).FirstOrDefault(detour => detour?.Downstream == downstream);

    private static LspKey By(Port port, LspKey key) =>
        key with
        {
            Sender = key.Sender with { DetourPort = (ushort)(port.Index + 1) },
        };
}

using Emulator.Wire;

namespace Emulator.Router.Tunnels;

/// <summary>
/// Computes the working paths of one tunnel, during one review. A path is the name of each hop, as in the explicit route.
/// </summary>
internal interface IPathFinder
{
    /// <summary>Whether a path can vanish from the database although its links are whole, as when a domain renames them.</summary>
    bool PathsAreRenamed => false;

    /// <summary>Whether the database has all links of a path.</summary>
    bool Exists(IReadOnlyList<Ipv4> hops);

    /// <summary>Whether a path keeps to the tunnel's constraints, and clear of what is drained, as far as the database has it.</summary>
    bool Allows(IReadOnlyList<Ipv4> hops);

    /// <summary>Whether a path exists, leads from this router to the tail, is allowed, and has room for the tunnel.</summary>
    bool HasRoom(IReadOnlyList<Ipv4> hops);

    /// <summary>Since when all links of a path that exists have been advertised.</summary>
    TimeSpan WholeSince(Ipv4[] hops);

    /// <summary>The scheme's choice; null when no path has room.</summary>
    Ipv4[]? Best();

    /// <summary>The scheme's choice, if that is an earlier path option than the current path, or is shorter and can be protected as well.</summary>
    Ipv4[]? Shorter(Ipv4[] current);

    /// <summary>Counts an LSP's bandwidth as free, because its successor shares it (RFC 3209, 2.5).</summary>
    void Unbook(TunnelLsp lsp);

    /// <summary>Counts an LSP's bandwidth as taken, since flooding may not show it yet.</summary>
    void Book(TunnelLsp lsp);
}

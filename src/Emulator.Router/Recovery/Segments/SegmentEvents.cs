using Emulator.Model;
using Emulator.Wire;

namespace Emulator.Router.Recovery.Segments;

/// <summary>A border router has made a virtual edge of these links.</summary>
/// <param name="Hops">The address at the far end of each link.</param>
internal sealed record IntraPathSelected(Ipv4 Name, IReadOnlyList<Ipv4> Hops) : RouterEvent;

/// <summary>A border router has chosen the links to a tail inside its domain.</summary>
internal sealed record TailExpanded(string Tunnel, LspRole Role, IReadOnlyList<Ipv4> Hops) : RouterEvent;

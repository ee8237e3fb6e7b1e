using Emulator.Wire;

namespace Emulator.Router.Segments;

/// <summary>A border router has made a virtual edge of these links.</summary>
/// <param name="Hops">The address at the far end of each link.</param>
internal sealed record IntraPathSelected(Ipv4 Name, IReadOnlyList<Ipv4> Hops) : RouterEvent;

/// <summary>A border router has chosen the links to a tail inside its domain.</summary>
internal sealed record TailExpanded(string Tunnel, LspRole Role, IReadOnlyList<Ipv4> Hops) : RouterEvent;

/// <summary>A segment's head, or a point of local repair, has moved an LSP's traffic to the backup.</summary>
/// <param name="Hops">The backup's route as that router knows it, with virtual edges by name.</param>
internal sealed record SegmentSwitched(string Tunnel, ushort LspId, IReadOnlyList<Ipv4> Hops) : RouterEvent;

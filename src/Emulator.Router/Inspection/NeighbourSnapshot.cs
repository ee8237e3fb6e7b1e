using Emulator.Router.Ospf;
using Emulator.Wire;

namespace Emulator.Router.Inspection;

/// <summary>A router that has been heard on an interface.</summary>
/// <param name="State">Null for the port's own neighbour, whose state the port gives.</param>
/// <param name="Role">On a broadcast link: designated, backup or other.</param>
/// <param name="Problem">Why it is not a neighbour that carries LSPs; null if nothing is known to be wrong.</param>
internal sealed record NeighbourSnapshot(Ipv4 RouterId, NeighbourState? State, string? Role, string? Problem)
{
    public static NeighbourSnapshot[] Of(OspfInterface link)
    {
        var causes = link.Mismatches.Current.ToLookup(mismatch => mismatch.Neighbour, mismatch => mismatch.Cause);
        string[] shared = link.IsShared ? ["the link has more than two routers, so it carries no LSPs"] : [];
        return
        [
            .. link.Neighbours.Select(neighbour => new NeighbourSnapshot(
                neighbour.RouterId,
                neighbour.IsPeer ? null : neighbour.State,
                RoleOf(link, neighbour.NextHop.Address),
                Joined([.. causes[neighbour.RouterId], .. shared])
            )),
            .. causes
                .Where(refused => !link.Neighbours.Exists(neighbour => neighbour.RouterId == refused.Key))
                .Select(refused => new NeighbourSnapshot(refused.Key, NeighbourState.Down, null, Joined([.. refused]))),
        ];
    }

    private static string? Joined(string[] causes) => causes.Length == 0 ? null : string.Join("; ", causes);

    private static string? RoleOf(OspfInterface link, Ipv4 address) =>
        !link.IsBroadcast ? null
        : link.Designation.Designated == address ? "designated"
        : link.Designation.Backup == address ? "backup"
        : "other";
}

using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>Where a Path goes from here: nowhere at its tail, and nowhere if it has a <paramref name="Problem"/>.</summary>
/// <param name="Onward">The explicit route that is left.</param>
internal readonly record struct PathDecision(RsvpNeighbour? Downstream, ExplicitHop[] Onward, RsvpError? Problem = null);

/// <summary>
/// Chooses a Path's next hop by its explicit route (RFC 3209, 4.3.4), and by IP routing where that is loose or absent.
/// </summary>
internal sealed class PathRouting(RouterContext router, RoutingTable routes, RsvpNeighbour?[] neighbours)
{
    /// <summary>RFC 2205, 3.10: an unknown object of a class below this one must be refused.</summary>
    private const int FirstOptionalClass = 128;

    public PathDecision Decide(RsvpMessage path, RsvpNeighbour? from)
    {
        var here = from?.Port.Address ?? router.RouterId;
        if (path.Unknown.Where(raw => raw.Class is > 0 and < FirstOptionalClass).ToList() is [var unknown, ..])
        {
            return new(
                null,
                [],
                new RsvpError(here, 0, RsvpErrorCode.UnknownObjectClass, (ushort)((unknown.Class << 8) | unknown.CType))
            );
        }

        if (
            from is not null
            && (router.Owns(path.Sender!.Value.Address) || path.RecordRoute.Any(hop => hop.Address is { } a && router.Owns(a)))
        )
        {
            return Problem(here, RsvpErrorValue.RoutingLoop);
        }

        var tail = path.Session!.Value.Tail;
        if (from is not null && router.Owns(tail))
        {
            return new(null, []);
        }

        ExplicitHop[] onward = [.. path.ExplicitRoute.SkipWhile(hop => router.Owns(hop.Address))];
        if (onward is [{ Loose: false } strict, ..])
        {
            var next = Array.Find(neighbours, neighbour =>
                neighbour?.NextHop.Address == strict.Address || neighbour?.RouterId == strict.Address
            );

            // Our own address on the missing link tells the head-end which link to avoid.
            var port = Array.Find(router.Ports, port => port.Config.Address.Contains(strict.Address));
            return next is not null ? new(next, onward) : Problem(port?.Address ?? here, RsvpErrorValue.BadStrictNode);
        }

        return
            routes.NextHop(onward is [var loose, ..] ? loose.Address : tail) is { } routed
            && neighbours[routed.Port.Index] is { } neighbour
            ? new(neighbour, onward.Length == 0 ? [] : [new ExplicitHop(neighbour.NextHop.Address), .. onward])
            : Problem(here, RsvpErrorValue.NoRoute);
    }

    private static PathDecision Problem(Ipv4 where, ushort value) =>
        new(null, [], new RsvpError(where, 0, RsvpErrorCode.RoutingProblem, value));
}

using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>The errors that several parts of the router raise (RFC 3209, 4.5).</summary>
internal static class RsvpErrors
{
    public static RsvpError NoRoute(Ipv4 where) => new(where, 0, RsvpErrorCode.RoutingProblem, RsvpErrorValue.NoRoute);

    public static RsvpError BadStrictNode(Ipv4 where) =>
        new(where, 0, RsvpErrorCode.RoutingProblem, RsvpErrorValue.BadStrictNode);
}

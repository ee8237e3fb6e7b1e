using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Experiments.Inspecting;

/// <summary>Numbers the routers of a capture's ladders. A router goes by its OSPF id, or else by its address on the link.</summary>
internal sealed class Participants(IReadOnlyDictionary<LinkEnd, Ipv4> routerIds)
{
    private readonly OrderedDictionary<(Ipv4? Router, LinkEnd End), Ipv4?> known = [];

    public (int From, int To) Of(Sighting seen, Ipv4Header header, RsvpMessage message)
    {
        // A Path is addressed to its tail, and so does not name the next hop.
        var from = message.Hop?.Address ?? header.Source;
        var to = message.Type is RsvpMessageType.Path or RsvpMessageType.PathTear
            ? message.ExplicitRoute.Select(hop => (Ipv4?)hop.Address).FirstOrDefault()
            : header.Destination;
        return (Number(seen.From, from), Number(seen.To, to));
    }

    public string Name(int number) =>
        known.GetAt(number) is var (key, address) && (key.Router ?? address) is { } name ? $"{name}" : "next hop";

    private int Number(LinkEnd end, Ipv4? address)
    {
        (Ipv4?, LinkEnd) key =
            end.Mac == default ? (address, default)
            : routerIds.TryGetValue(end, out var id) ? (id, default)
            : (null, end);
        known[key] = known.GetValueOrDefault(key) ?? address;
        return known.IndexOf(key);
    }
}

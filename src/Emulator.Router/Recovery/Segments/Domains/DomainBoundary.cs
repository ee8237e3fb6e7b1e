using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Segments.Domains;

/// <summary>Keeps a domain's inner addresses out of the RSVP messages that leave it.</summary>
internal sealed class DomainBoundary
{
    private readonly RouterContext router;
    private readonly TeDatabase database;
    private readonly Overlay overlay;

    // Every inner address that has ever been flooded, by its alias: a message can outlive the link that it names.
    private readonly Dictionary<Ipv4, Ipv4> inner = [];
    private TeTopology? learnt;

    public DomainBoundary(RouterContext router, DomainConfig domain, TeDatabase database, Overlay overlay)
    {
        this.router = router;
        this.database = database;
        this.overlay = overlay;
        Aliases = new Aliases(domain);
    }

    public Aliases Aliases { get; }

    public static bool IsMasked(FailureId failure) => failure.Kind != FailureKind.Srlg && Aliases.Is(failure.Value);

    public bool IsPublic(Ipv4 address) => overlay.IsPublic(address);

    public bool IsPublic(FailureId failure) => failure.Kind == FailureKind.Srlg || IsPublic(new Ipv4(failure.Value));

    /// <summary>
    /// A Path as the next domain may see it. Inner failures are dropped, since the domain's groups stand for them. Only a backup
    /// that will come back keeps them, and its hops, under aliases.
    /// </summary>
    public RsvpMessage Mask(RsvpMessage path)
    {
        Learn();
        ExplicitHop[] onward = [.. path.ExplicitRoute.SkipWhile(hop => router.Owns(hop.Address))];
        var comesBack = Array.Exists(onward, hop => Alias(hop.Address) != hop.Address);
        return Translate(
            path with
            {
                ExplicitRoute = onward,
                PrimaryPathRoute = Array.FindAll(path.PrimaryPathRoute, failure => comesBack || IsPublic(failure)),
            },
            Alias
        );

        // The tunnel's own tail is no secret: the session names it.
        Ipv4 Alias(Ipv4 address) =>
            address != path.Session!.Value.Tail && !IsPublic(address) && inner.ContainsKey(Aliases.Of(address))
                ? Aliases.Of(address)
                : address;
    }

    public RsvpMessage Unmask(RsvpMessage path)
    {
        Learn();
        return Translate(path, address => inner.GetValueOrDefault(address, address));
    }

    /// <summary>
    /// Recorded routes keep only public hops (as RFC 5151 allows), and an error that names an inner link names this router.
    /// </summary>
    public RsvpMessage Conceal(RsvpMessage message) =>
        message with
        {
            RecordRoute = Public(message.RecordRoute),
            Filters = Array.ConvertAll(message.Filters, filter => filter with { RecordRoute = Public(filter.RecordRoute) }),
            Error = message.Error is { } error && !IsPublic(error.Node) ? error with { Node = router.RouterId } : message.Error,
        };

    private static RsvpMessage Translate(RsvpMessage path, Func<Ipv4, Ipv4> rename)
    {
        return SecondaryRoute.Put(
            path with
            {
                ExplicitRoute = Renamed(path.ExplicitRoute),
                PrimaryPathRoute = Array.ConvertAll(path.PrimaryPathRoute, failure =>
                    failure.Kind == FailureKind.Srlg ? failure : failure with { Value = rename(new Ipv4(failure.Value)).Value }
                ),
            },
            SecondaryRoute.In(path).Select(route => route with { Route = Renamed(route.Route) })
        );

        ExplicitHop[] Renamed(ExplicitHop[] hops) => Array.ConvertAll(hops, hop => hop with { Address = rename(hop.Address) });
    }

    private RecordedHop[] Public(RecordedHop[] hops)
    {
        // A label follows the address that it belongs to.
        var isKept = false;
        return Array.FindAll(hops, hop => isKept = hop.Address is { } address ? IsPublic(address) : isKept);
    }

    private void Learn()
    {
        if (learnt != database.Topology)
        {
            learnt = database.Topology;
            foreach (var address in database.Arcs.SelectMany(arc => new[] { arc.Router, arc.Link.LocalAddress ?? arc.Router }))
            {
                inner[Aliases.Of(address)] = address;
            }
        }
    }
}

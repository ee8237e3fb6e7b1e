using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Inspection;
using Emulator.Wire;

namespace Emulator.Cli.Views;

/// <summary>Puts a lab's names to what routers know by address. Without a lab, the addresses stay.</summary>
internal sealed class Naming(Addressing? addressing)
{
    private readonly Dictionary<FailureId, string> failures = addressing is null ? [] : Failures(addressing, addressing.Network);

    /// <summary>By its id, or by the address of one of its interfaces.</summary>
    public string? Router(Ipv4? address) =>
        address is not { } known ? null
        : addressing?.RouterOf(known) is { } router ? addressing.Network.Routers[router].Name
        : addressing?.ArcOf(known) is { } arc ? addressing.Network.Routers[addressing.Network.From(arc)].Name
        : $"{known}";

    public string? Link(RouterSnapshot router, int? port) => port is not { } known ? null : Link(router.Ports[known]);

    public string Link(PortSnapshot port) =>
        addressing?.ArcOf(port.Address) is { } arc ? addressing.Network.LinkOf(arc).Name : port.Name;

    public string[]? Path(RouterSnapshot head, IReadOnlyList<Ipv4>? hops) =>
        hops is null ? null : [head.Name, .. hops.Select(hop => Router(hop)!)];

    public string Of(FailureId failure) => failures.GetValueOrDefault(failure) ?? $"{failure}";

    private static Dictionary<FailureId, string> Failures(Addressing addressing, Network network) =>
        Enumerable
            .Range(0, network.Links.Count)
            .Select(link => Failure.OfLink(network, link))
            .Concat(Enumerable.Range(0, network.Routers.Count).Select(router => Failure.OfRouter(network, router)))
            .Concat(Failure.OfSrlgs(network))
            .ToDictionary(addressing.IdOf, failure => Targets.Of(failure, network));
}

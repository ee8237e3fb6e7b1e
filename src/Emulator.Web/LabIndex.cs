using Emulator.Experiments;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Wire;

namespace Emulator.Web;

/// <summary>Translates what routers say, in addresses and ids, into the lab's indices and names.</summary>
internal sealed class LabIndex
{
    private readonly LabSession session;
    private readonly Dictionary<FailureId, int> columns;
    private readonly Dictionary<(int? Head, ushort Id), int> byId = [];
    private readonly Dictionary<string, int> byName = [];
    private int known;

    public LabIndex(LabSession session)
    {
        this.session = session;
        HidesDomains = DomainAddressing.AreHidden(session.Lab);
        Failures = session.Lab.Failures();
        columns = Failures
            .Failures.Index()
            .DistinctBy(failure => session.Addressing.IdOf(failure.Item))
            .ToDictionary(failure => session.Addressing.IdOf(failure.Item), failure => failure.Index);
    }

    public FailureSet Failures { get; }

    public bool HidesDomains { get; }

    public Network Network => Failures.Network;

    /// <summary>The column of G, or -1.</summary>
    public int Column(FailureId failure) => columns.GetValueOrDefault(failure, -1);

    /// <summary>-1 if the lab has no such tunnel.</summary>
    public int Tunnel(Ipv4 head, ushort id)
    {
        CatchUp();
        return byId.GetValueOrDefault((session.Addressing.RouterOf(head), id), -1);
    }

    /// <summary>-1 if the lab has no such tunnel.</summary>
    public int Tunnel(string name)
    {
        CatchUp();
        return byName.GetValueOrDefault(name, -1);
    }

    /// <summary>Null if the lab has no such tunnel.</summary>
    public int? Tail(string tunnel) => Tunnel(tunnel) is >= 0 and var found ? session.Tunnels[found].Tunnel.To : null;

    public string Router(int router) => Network.Routers[router].Name;

    public Route? Route(IReadOnlyList<Ipv4>? hops) => session.Addressing.RouteOf(hops) is { Hops: > 0 } route ? route : null;

    /// <summary>For a sentence, so a long one loses its middle.</summary>
    public string Path(IReadOnlyList<Ipv4> hops)
    {
        string[] names = [.. Route(hops)?.Routers(Network).Select(Router) ?? []];
        return names.Length > 5 && names.Sum(name => name.Length) > 40
            ? $"{names[0]} → {names[1]} → … → {names[^1]} ({names.Length - 1} links)"
            : string.Join(" → ", names);
    }

    public string? Link(Ipv4? address) =>
        address is { } some && session.Addressing.ArcOf(some) is { } arc ? Network.LinkOf(arc).Name : null;

    /// <summary>Whose address this is; null if nobody's.</summary>
    public string? Owner(Ipv4 address) =>
        session.Addressing.RouterOf(address) is { } router ? Router(router)
        : session.Addressing.ArcOf(address) is { } arc ? $"{Router(Network.From(arc))} on {Network.LinkOf(arc).Name}"
        : null;

    public string Name(FailureId failure) => Column(failure) is >= 0 and var column ? $"{Failures[column]}" : $"{failure}";

    private void CatchUp()
    {
        for (; known < session.Tunnels.Count; known++)
        {
            var tunnel = session.Tunnels[known];
            byId[(tunnel.Tunnel.From, tunnel.Id)] = byName[tunnel.Tunnel.Name] = known;
        }
    }
}

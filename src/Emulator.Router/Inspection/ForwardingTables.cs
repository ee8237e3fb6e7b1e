using Emulator.Router.Forwarding;
using Emulator.Router.Tunnels;
using Emulator.Wire;

namespace Emulator.Router.Inspection;

/// <summary>What a router does with packets, one entry at a time.</summary>
internal interface IForwardingTables
{
    /// <summary>A tunnel's traffic follows the IP routes or else takes the exits. With neither, it is dropped.</summary>
    (bool IsRouted, IReadOnlyList<ExitSnapshot> Exits) Entrance(ushort tunnelId);

    LabelSnapshot? Label(int label);

    /// <summary>The ports over which routed traffic for another router is spread.</summary>
    IReadOnlyList<int> Route(Ipv4 destination);
}

/// <summary>Names one entry of a router's forwarding tables.</summary>
internal readonly record struct TableEntry(TableEntry.Kind Of, long Key)
{
    public enum Kind
    {
        Entrance,
        Label,
        Route,
    }

    public static TableEntry Entrance(ushort tunnelId) => new(Kind.Entrance, tunnelId);

    public static TableEntry Label(int label) => new(Kind.Label, label);

    public static TableEntry Route(Ipv4 destination) => new(Kind.Route, destination.Value);
}

/// <summary>The tables as a snapshot recorded them.</summary>
internal sealed class RecordedTables(RouterSnapshot router) : IForwardingTables
{
    private readonly Dictionary<ushort, TunnelSnapshot> tunnels = router.Tunnels.ToDictionary(tunnel => tunnel.Id);
    private readonly Dictionary<int, LabelSnapshot> labels = router.Labels.ToDictionary(label => label.InLabel);
    private readonly Dictionary<Ipv4, RouteSnapshot> routes = router.Routes.ToDictionary(route => route.Router);

    public (bool IsRouted, IReadOnlyList<ExitSnapshot> Exits) Entrance(ushort tunnelId) =>
        tunnels.TryGetValue(tunnelId, out var tunnel) ? (tunnel.IsRouted, tunnel.Exits) : (false, []);

    public LabelSnapshot? Label(int label) => labels.GetValueOrDefault(label);

    public IReadOnlyList<int> Route(Ipv4 destination) => routes.GetValueOrDefault(destination)?.Ports ?? [];
}

/// <summary>
/// The tables of a router on this thread, as they are now. It reports each change to an entry that has been read, in the middle
/// of the router's work, so the reader must only take a note. A router's latest watcher replaces the one before.
/// </summary>
internal sealed class WatchedTables : IForwardingTables
{
    private readonly LabelSwitchRouter router;
    private readonly Action<TableEntry> changed;

    public WatchedTables(LabelSwitchRouter router, Action<TableEntry> changed)
    {
        this.router = router;
        this.changed = changed;
        router.Labels.Changed = label => changed(TableEntry.Label(label));
        router.Routes.Changed = prefix => changed(TableEntry.Route(prefix.Address));
    }

    public (bool IsRouted, IReadOnlyList<ExitSnapshot> Exits) Entrance(ushort tunnelId)
    {
        if (router.Tunnels.Find(tunnelId)?.Entrance is not TunnelEntrance entrance)
        {
            return (false, []);
        }

        entrance.Changed = () => changed(TableEntry.Entrance(tunnelId));
        return (entrance.RoutedTo is not null, ExitSnapshot.Of(entrance));
    }

    public LabelSnapshot? Label(int label) => router.Labels.TryFind(label, out var hop) ? LabelSnapshot.Of(label, hop) : null;

    public IReadOnlyList<int> Route(Ipv4 destination) => [.. router.Routes.Written(destination).Select(next => next.Port.Index)];
}

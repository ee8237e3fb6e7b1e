using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.TrafficEngineering;

/// <summary>One direction of a link, as its owner advertises it.</summary>
/// <param name="Since">When it appeared in this router's database.</param>
internal sealed record AdvertisedArc(Ipv4 Router, TeLink Link, TimeSpan Since);

/// <summary>
/// What flooding has told this router, turned into the state that a scheme decides on. Rows are decoded only when asked for.
/// </summary>
internal sealed class TeDatabase
{
    private readonly RouterContext router;
    private readonly LinkStateDatabase database;
    private readonly Dictionary<LsaKey, AdvertisedArc> arcs = [];
    private TeTopology? topology;

    public TeDatabase(RouterContext router, LinkStateDatabase database)
    {
        (this.router, this.database) = (router, database);
        database.Changed += Read;
    }

    public event Action? TopologyChanged;

    public event Action? BookingsChanged;

    public IEnumerable<AdvertisedArc> Arcs => arcs.Values;

    public TeTopology Topology => topology ??= new TeTopology(router.RouterId, arcs, router.Settings.Protection.Against);

    /// <summary>
    /// What is booked on every arc of <see cref="Topology"/>, by the best source that is flooded: G rows, FMTs, or totals.
    /// </summary>
    public NetworkState State(Reservation reservation)
    {
        var state = new NetworkState(Topology.Failures, reservation);
        var hasRow = new bool[state.Network.ArcCount];
        foreach (var (arc, row) in Flooded(OpaqueType.GRow, GRowLsa.Decode, row => row.Arc))
        {
            (hasRow[arc], state.Working[arc], state.Dedicated[arc]) = (true, row.Working, row.Dedicated);
            foreach (var cell in row.Cells)
            {
                AddToRow(state, arc, cell.Failure, cell.Bandwidth);
            }
        }

        foreach (var (arc, fmt) in router.Settings.Flooding.GRows ? [] : Flooded(OpaqueType.Fmt, FmtLsa.Decode, fmt => fmt.Arc))
        {
            foreach (var entry in hasRow[arc] ? [] : fmt.Entries)
            {
                state.Dedicated[arc] += entry.Failures.Length == 0 ? entry.Bandwidth : 0;
                Array.ForEach(entry.Failures, failure => AddToRow(state, arc, failure, entry.Bandwidth));
            }
        }

        for (var arc = 0; arc < hasRow.Length; arc++)
        {
            var link = arcs[Topology.Source(arc)].Link;
            var reservable = WireBandwidth.Bits(link.MaxReservable);
            state.Capacity[arc] = reservable == WireBandwidth.Unlimited ? NetworkState.Unlimited : reservable;
            if (!hasRow[arc])
            {
                state.Working[arc] = Math.Max(0, reservable - Unreserved(link, Tunnel.LowestPriority) - state.Spare(arc));
            }
        }

        return state;
    }

    /// <summary>The bandwidth that an LSP of this setup priority could take from others on an arc.</summary>
    public long Preemptable(int arc, int priority) =>
        arcs[Topology.Source(arc)].Link is var link
            ? Math.Max(0, Unreserved(link, priority) - Unreserved(link, Tunnel.LowestPriority))
            : 0;

    private static long Unreserved(TeLink link, int priority) =>
        WireBandwidth.Bits(priority < link.Unreserved.Length ? link.Unreserved[priority] : link.MaxReservable);

    private void AddToRow(NetworkState state, int arc, FailureId failure, long bandwidth)
    {
        if (Topology.Column(failure) is { } column)
        {
            state.G.Add(arc, column, bandwidth);
        }
    }

    private IEnumerable<(int Arc, T Body)> Flooded<T>(byte opaqueType, Func<ReadOnlySpan<byte>, T?> decode, Func<T, Ipv4> owner)
        where T : class
    {
        foreach (var lsa in database.All)
        {
            if (lsa.Key.Type == LsaType.AreaOpaque && lsa.Key.OpaqueType == opaqueType
                && lsa.Read(decode, router.Counters) is { } body
                && Topology.ArcFrom(owner(body)) is { } arc && Topology.Source(arc).Router == lsa.Key.Router)
            {
                yield return (arc, body);
            }
        }
    }

    private void Read(StoredLsa lsa)
    {
        if (lsa.Key.Type != LsaType.AreaOpaque)
        {
            return;
        }

        if (lsa.Key.OpaqueType == OpaqueType.TrafficEngineering)
        {
            ReadLink(lsa.Key, lsa.Read(TeLsa.Decode, router.Counters)?.Link);
        }
        else if (lsa.Key.OpaqueType == (router.Settings.Flooding.GRows ? OpaqueType.GRow : OpaqueType.Fmt))
        {
            BookingsChanged?.Invoke();
        }
    }

    private void ReadLink(LsaKey key, TeLink? link)
    {
        var old = arcs.GetValueOrDefault(key);
        if (old is not null && link is not null && SameShape(old.Link, link))
        {
            arcs[key] = old with { Link = link };
            BookingsChanged?.Invoke();
            return;
        }

        if (link is not null)
        {
            arcs[key] = new AdvertisedArc(key.Router, link, router.Now);
        }
        else if (!arcs.Remove(key))
        {
            return;
        }

        topology = null;
        TopologyChanged?.Invoke();
    }

    private static bool SameShape(TeLink a, TeLink b) =>
        (a.LinkId, a.LocalAddress, a.RemoteAddress, a.Metric, a.MaxReservable) == (b.LinkId, b.LocalAddress, b.RemoteAddress,
            b.Metric, b.MaxReservable)
        && a.Srlgs.AsSpan().SequenceEqual(b.Srlgs);
}

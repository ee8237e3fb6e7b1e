using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Recovery.Segments.Domains;

/// <param name="Since">When the edge appeared in this router's database.</param>
internal sealed record OverlayEdge(Ipv4 From, EdgeLsa Lsa, TimeSpan Since);

/// <summary>What the border routers of all domains have flooded. Inner routers relay it, and as head-ends route on it.</summary>
internal sealed class Overlay
{
    private readonly RouterContext router;
    private readonly SortedDictionary<LsaKey, OverlayEdge> edges = [];
    private readonly Dictionary<LsaKey, Lsa> rows = [];
    private Dictionary<uint, uint>? borders;

    // Never forgotten, so that news of a link that has just failed still counts as public.
    private readonly HashSet<Ipv4> published = [];

    public Overlay(RouterContext router, LinkStateDatabase database)
    {
        this.router = router;
        database.Changed += Read;
    }

    public event Action? ShapeChanged;

    public event Action? BookingsChanged;

    public IEnumerable<OverlayEdge> Edges => edges.Values.Where(edge => edge.Lsa.Kind != EdgeLsaKind.Border);

    /// <summary>The parts of each edge's row, by the router that it leaves and its name.</summary>
    public ILookup<(Ipv4 From, Ipv4 Name), GRowLsa> Rows() =>
        rows
            .Values.Select(lsa => (lsa.Header.Key.Router, Row: lsa.Read(GRowLsa.Decode)))
            .Where(part => part.Row is not null)
            .ToLookup(part => (part.Router, part.Row!.Arc), part => part.Row!);

    /// <summary>The domain of each border router, by router id.</summary>
    public Dictionary<uint, uint> Borders =>
        borders ??= edges
            .Values.Where(part => part.Lsa.Kind == EdgeLsaKind.Border)
            .DistinctBy(part => part.From)
            .ToDictionary(part => part.From.Value, part => (uint)part.Lsa.Domain);

    /// <summary>
    /// Whether any domain may know an address: a border router's id, an end of an inter-domain link, or an alias.
    /// </summary>
    public bool IsPublic(Ipv4 address) =>
        Aliases.Is(address.Value)
        || published.Contains(address)
        || Array.Exists(router.Ports, port => port.Config.Foreign && port.Config.Address.Contains(address));

    private void Read(StoredLsa stored)
    {
        if (!OverlayLsa.Is(stored.Key))
        {
            return;
        }

        if (stored.Key.OpaqueType == OverlayLsa.Row)
        {
            if (stored.IsFlushed)
            {
                rows.Remove(stored.Key);
            }
            else
            {
                rows[stored.Key] = stored.Lsa;
            }

            BookingsChanged?.Invoke();
            return;
        }

        var old = edges.GetValueOrDefault(stored.Key);
        var lsa = stored.Read(EdgeLsa.Decode, router.Counters);
        if (lsa is not null)
        {
            edges[stored.Key] = new OverlayEdge(stored.Key.Router, lsa, old?.Lsa.Name == lsa.Name ? old.Since : router.Now);
            published.Add(lsa.Name);
        }
        else if (!edges.Remove(stored.Key))
        {
            return;
        }

        if (old is not null && lsa?.HasShapeOf(old.Lsa) == true)
        {
            BookingsChanged?.Invoke();
            return;
        }

        borders = (lsa ?? old!.Lsa).Kind == EdgeLsaKind.Border ? null : borders;
        ShapeChanged?.Invoke();
    }
}

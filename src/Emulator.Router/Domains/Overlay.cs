using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Domains;

/// <param name="Since">When the edge appeared in this router's database.</param>
internal sealed record OverlayEdge(Ipv4 From, EdgeLsa Lsa, TimeSpan Since);

/// <summary>What the border routers of all domains have flooded. Inner routers relay it, and as head-ends route on it.</summary>
internal sealed class Overlay
{
    private readonly RouterContext router;
    private readonly SortedDictionary<LsaKey, OverlayEdge> parts = [];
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

    /// <summary>An edge with many cells comes more than once.</summary>
    public IEnumerable<OverlayEdge> Parts => parts.Values.Where(part => part.Lsa.Kind != EdgeLsaKind.Border);

    /// <summary>The domain of each border router, by router id.</summary>
    public Dictionary<uint, uint> Borders => borders ??= parts.Values.Where(part => part.Lsa.Kind == EdgeLsaKind.Border)
        .DistinctBy(part => part.From).ToDictionary(part => part.From.Value, part => (uint)part.Lsa.Domain);

    /// <summary>
    /// Whether any domain may know an address: a border router's id, an end of an inter-domain link, or an alias.
    /// </summary>
    public bool IsPublic(Ipv4 address) => Aliases.Is(address.Value) || published.Contains(address)
        || Array.Exists(router.Ports, port => port.Config.Foreign && port.Config.Address.Contains(address));

    private void Read(StoredLsa stored)
    {
        if (!EdgeLsa.Is(stored.Key))
        {
            return;
        }

        var (old, lsa) = (parts.GetValueOrDefault(stored.Key), stored.Read(EdgeLsa.Decode, router.Counters));
        if (lsa is null)
        {
            parts.Remove(stored.Key);
        }
        else
        {
            parts[stored.Key] = new OverlayEdge(stored.Key.Router, lsa, old?.Lsa.Name == lsa.Name ? old.Since : router.Now);
            published.Add(lsa.Name);
        }

        var isFirstPart = (stored.Key.Id.Value & 0xFFF) == 0;
        if (isFirstPart && (old is null || lsa is null ? old is not null || lsa is not null : !lsa.HasShapeOf(old.Lsa)))
        {
            borders = null;
            ShapeChanged?.Invoke();
        }
        else
        {
            BookingsChanged?.Invoke();
        }
    }
}

using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.TrafficEngineering;

/// <summary>The routers that are in OSPF and flood no TE LSA. CSPF cannot see them, but an explicit path may cross them.</summary>
internal sealed class RoutersWithoutTe
{
    /// <summary>A router's TE LSAs may arrive a moment after its router LSA.</summary>
    private static readonly TimeSpan HoldDown = TimeSpan.FromMilliseconds(50);

    private readonly RouterContext router;
    private readonly LinkStateDatabase database;
    private readonly Alarm update;

    // Their ids, and the addresses at both ends of their links, each with the time at which it appeared.
    private Dictionary<Ipv4, TimeSpan> known = [];

    public RoutersWithoutTe(RouterContext router, LinkStateDatabase database)
    {
        this.router = router;
        this.database = database;
        update = router.Timers.Create(Update);
        database.Changed += lsa =>
        {
            if (lsa.Key.Type is LsaType.Router or LsaType.Network || known.ContainsKey(lsa.Key.Router))
            {
                update.Within(HoldDown);
            }
        };
    }

    public event Action? Changed;

    /// <summary>Whether an address is such a router's id, or is on one of their links that is up.</summary>
    public bool Has(Ipv4 address) => known.ContainsKey(address);

    public TimeSpan Since(Ipv4 address) => known.GetValueOrDefault(address);

    private void Update()
    {
        var without = database
            .Where(key => key.Type == LsaType.Router)
            .Where(lsa => !lsa.IsFlushed)
            .Select(lsa => lsa.Key.Router)
            .ToHashSet();
        without.ExceptWith(database.Opaque(OpaqueType.TrafficEngineering).Select(lsa => lsa.Key.Router));
        HashSet<Ipv4> addresses = [.. without];
        if (without.Count > 0)
        {
            var graph = new AreaGraph(database, router.Counters);
            addresses.UnionWith(
                graph.Routers.SelectMany(from =>
                    graph.Leaving(from).Where(arc => without.Contains(from) || without.Contains(arc.To)).Select(arc => arc.Near)
                )
            );
        }

        if (!addresses.SetEquals(known.Keys))
        {
            known = addresses.ToDictionary(address => address, address => known.GetValueOrDefault(address, router.Now));
            Changed?.Invoke();
        }
    }
}

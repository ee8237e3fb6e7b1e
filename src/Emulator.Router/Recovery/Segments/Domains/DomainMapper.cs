using Emulator.Model;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.Segments;
using Emulator.Protection.Recovery.Segments.Domains;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Recovery.Segments.Domains;

/// <summary>A virtual edge that begins at this router.</summary>
/// <param name="Slot">Numbers its LSAs.</param>
internal sealed record IntraPath(Ipv4 Name, Ipv4[] Hops, int Slot)
{
    public EdgeUse Use { get; set; }

    /// <summary>How many LSPs it carries.</summary>
    public int Lsps { get; set; }
}

/// <summary>
/// A border router's part in the mapping (Truong, section 3). Each maps the whole domain from the same database, and keeps the
/// intra-paths that begin at itself, so no leader is needed. One that is no longer selected stays for as long as it carries
/// an LSP.
/// </summary>
internal sealed class DomainMapper
{
    private readonly RouterContext router;
    private readonly OspfArea area;
    private readonly TeDatabase database;
    private readonly Overlay overlay;
    private readonly Aliases aliases;
    private readonly MappingRules rules;
    private readonly Dictionary<Ipv4, IntraPath> paths = [];
    private readonly Alarm remap;
    private HashSet<Ipv4> saturated = [];
    private Ipv4[] borders = [];
    private HashSet<string> reachable = [];
    private long largest;

    public DomainMapper(
        RouterContext router,
        OspfArea area,
        TeDatabase database,
        Overlay overlay,
        Aliases aliases,
        MappingRules rules
    )
    {
        this.router = router;
        this.area = area;
        this.database = database;
        this.overlay = overlay;
        this.aliases = aliases;
        this.rules = rules;
        remap = router.Timers.Create(Map);
        database.TopologyChanged += () => remap.Within(router.Settings.Flooding.MinInterval);
        overlay.ShapeChanged += () =>
        {
            if (!borders.SequenceEqual(OwnBorders()))
            {
                remap.Within(router.Settings.Flooding.MinInterval);
            }
        };
    }

    /// <summary>Raised when intra-paths have come, gone or retired.</summary>
    public event Action? Changed;

    public IEnumerable<IntraPath> Paths => paths.Values;

    public bool IsPending => remap.IsSet;

    /// <summary>ε^res of section 3.4, in bit/s.</summary>
    public long Threshold => rules.Threshold > 0 ? rules.Threshold : largest;

    /// <summary>
    /// How often a router of the domain has become reachable. Where BGP would announce a prefix, this tells head-ends elsewhere
    /// that a tail which was refused is worth asking for again.
    /// </summary>
    public uint Gains { get; private set; }

    public IntraPath? Find(Ipv4 name) => paths.GetValueOrDefault(name);

    public void Asked(long bandwidth) => largest = Math.Max(largest, bandwidth);

    public void Left(IntraPath path)
    {
        if (--path.Lsps == 0 && path.Use == EdgeUse.None && Find(path.Name) == path)
        {
            Drop(path);
            Changed?.Invoke();
        }
    }

    /// <summary>Refreshes the mapping if an intra-path has newly fallen to the threshold.</summary>
    public void Watch(long[] residuals)
    {
        var now = Saturated(residuals);
        if (!now.IsSubsetOf(saturated))
        {
            remap.Within(TimeSpan.Zero);
        }

        saturated = now;
    }

    private HashSet<Ipv4> Saturated(long[] residuals) =>
        [
            .. paths
                .Values.Where(path =>
                    path.Use != EdgeUse.None && database.Topology.Resolve(path.Hops)?.Arcs.Min(arc => residuals[arc]) <= Threshold
                )
                .Select(path => path.Name),
        ];

    private IEnumerable<Ipv4> OwnBorders() =>
        overlay
            .Borders.Where(border => border.Value == router.Config.Domain!.Number)
            .Select(border => new Ipv4(border.Key))
            .Order();

    private void Map()
    {
        var topology = database.Topology;
        var residuals = database.Residuals();
        var self = topology.Router(router.RouterId)!.Value;
        HashSet<string> reached =
        [
            .. topology.Network.Routers.Where((_, other) => topology.Network.Joins(self, other, [])).Select(node => node.Name),
        ];
        Gains += reached.IsSubsetOf(reachable) ? 0u : 1;
        reachable = reached;
        borders = [.. OwnBorders()];
        var problem = new MappingProblem(
            topology.Network,
            [.. borders.Select(topology.Router).OfType<int>()],
            arc => residuals[arc],
            rules
        );
        paths.Values.ToList().ForEach(path => path.Use = EdgeUse.None);
        foreach (var pair in GreedyMapping.Solve(problem).Where(pair => pair.From == self || pair.To == self))
        {
            foreach (var (route, use) in pair.Selected)
            {
                Select([
                    .. (pair.From == self ? route.Arcs : route.Arcs.Reverse().Select(Arc.Reverse)).Select(topology.Far),
                ]).Use = use;
            }
        }

        paths
            .Values.Where(path => path.Use == EdgeUse.None && (path.Lsps == 0 || topology.Resolve(path.Hops) is null))
            .ToList()
            .ForEach(Drop);
        saturated = Saturated(residuals);
        Changed?.Invoke();
    }

    private IntraPath Select(Ipv4[] hops)
    {
        var name = aliases.OfPath(hops);
        if (Find(name) is not { } path)
        {
            // Slot 0 announces the router itself, and the next ones its ports.
            var slot = Enumerable
                .Range(router.Ports.Length + 1, paths.Count + 1)
                .Except(paths.Values.Select(other => other.Slot))
                .First();
            paths[name] = path = new IntraPath(name, hops, slot);
            area.Own.Say(LsaKey.Opaque(IntraPathLsa.Opaque, slot, router.RouterId), new IntraPathLsa(name, hops).Encode());
            router.Host.Report(new IntraPathSelected(name, hops));
        }

        return path;
    }

    private void Drop(IntraPath path)
    {
        paths.Remove(path.Name);
        area.Own.Withdraw(LsaKey.Opaque(IntraPathLsa.Opaque, path.Slot, router.RouterId));
    }
}

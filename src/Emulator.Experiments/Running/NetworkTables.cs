using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Inspection;
using Emulator.Router.Tunnels;
using Emulator.Wire;

namespace Emulator.Experiments.Running;

/// <summary>Every router's tables at one moment, with the indices that reading tunnels from them needs. Each is built once.</summary>
/// <param name="routers">By the lab's indices; null for a router that is down.</param>
internal sealed class NetworkTables(LabSession session, IReadOnlyList<RouterSnapshot?> routers)
{
    private readonly Dictionary<string, TunnelSnapshot> heads = routers
        .SelectMany(router => router?.Tunnels ?? [])
        .DistinctBy(head => head.Name)
        .ToDictionary(head => head.Name);

    public Addressing Addressing => session.Addressing;

    public FailureSet Failures { get; } = new(session.Topology, session.Lab.Settings.Protection.Against);

    public Dictionary<FailureId, Failure> FailuresById => field ??= Failures.Failures.ToDictionary(Addressing.IdOf);

    public BranchTrace Branches => field ??= new BranchTrace(Addressing, routers);

    public TableWalk Walk => field ??= new TableWalk(session, routers);

    /// <summary>The repairs that the routers hold for the lab's destinations.</summary>
    public List<Repair> Repairs() =>
        [
            .. from router in routers.Index()
            from repair in router.Item?.Repairs ?? []
            let destination = Addressing.RouterOf(repair.Destination)
            where destination is not null && repair.Port < Addressing.Network.Leaving(router.Index).Length
            select new Repair(Addressing.Network.Leaving(router.Index)[repair.Port], destination.Value)
            {
                Path = Addressing.RouteOf(repair.Path),
                Segments = Segments(repair.Segments),
                Protects = repair.Protects,
                AvoidsSrlgs = repair.AvoidsSrlgs,
                WhyNone = repair.WhyNone,
            },
        ];

    public Sid[] Segments(IEnumerable<SidSnapshot> segments) =>
        [
            .. from segment in segments
            let to = Addressing.RouterOf(segment.To)
            where to is not null
            select new Sid(to.Value, segment.Over is { } far && Addressing.ArcOf(far) is { } back ? Arc.Reverse(back) : null),
        ];

    /// <summary>The tunnel as its ingress has it; null while that router is down.</summary>
    public TunnelSnapshot? Head(Tunnel tunnel) => heads.GetValueOrDefault(tunnel.Name);
}

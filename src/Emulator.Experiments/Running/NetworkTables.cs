using Emulator.Experiments.Loads;
using Emulator.Labs;
using Emulator.Model;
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

    /// <summary>The tunnel as its ingress has it; null while that router is down.</summary>
    public TunnelSnapshot? Head(Tunnel tunnel) => heads.GetValueOrDefault(tunnel.Name);
}

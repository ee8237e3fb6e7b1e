using Emulator.Experiments.Loads;
using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Router.Runtime;

namespace Emulator.Simulation.Sweeping;

/// <summary>
/// Holds the tunnels' reservations against the books, where the protection switches and the IP routes put them after a failure.
/// No router has admitted those moves. Later ones pass admission control, and are left out.
/// </summary>
internal sealed class SwitchedLoads
{
    private readonly Dictionary<LabTunnel, Trail> trails = [];
    private readonly HashSet<string> switched = [];
    private readonly HashSet<string> admitted = [];

    public SwitchedLoads(LabSession session)
    {
        session.Heard += (_, _, heard) =>
        {
            if (heard is TrafficMoved moved)
            {
                (moved.Reason is MoveReason.Switched or MoveReason.Converged ? switched : admitted).Add(moved.Tunnel);
            }
        };
        session.Traffic.Walked += (tunnel, trail) =>
        {
            if (trail.Arrivals.Length > 0 && !admitted.Contains(tunnel.Tunnel.Name))
            {
                trails[tunnel] = trail;
            }
        };
    }

    public List<Overload> Beyond(NetworkSnapshot settled)
    {
        var network = settled.Plan.Network;
        var loads = new ArcLoads(network);
        long[] booked = [.. settled.Plan.Working.Zip(settled.ReservedSpare, (working, spare) => working + spare)];
        foreach (var (each, trail) in trails)
        {
            var tunnel = each.Tunnel;
            loads.Set(each.Index, trail, switched.Contains(tunnel.Name) ? tunnel.BackupBandwidth : tunnel.Bandwidth);

            // IP routing has booked nothing but the links themselves.
            foreach (var arc in trail.Steps.Where(_ => trail.IsRouted).Select(step => step.Arc).OfType<int>())
            {
                booked[arc] = network.CapacityOf(arc) ?? long.MaxValue;
            }
        }

        return
        [
            .. Enumerable
                .Range(0, network.ArcCount)
                .Where(arc => loads.Exceeds(arc, booked[arc]))
                .Select(arc => new Overload(arc, (long)Math.Round(loads.Offered[arc]), booked[arc])),
        ];
    }
}

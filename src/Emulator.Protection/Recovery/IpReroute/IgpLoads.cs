using Emulator.Model;
using Emulator.Protection.Loads;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.IpReroute;

/// <summary>
/// The loads that IP rerouting causes in each protected failure. A failed router's own tunnels vanish with it.
/// </summary>
internal sealed class IgpLoads
{
    private readonly FailureSet failures;
    private readonly ShortestPaths paths;
    private readonly (int To, long[] Offered)[] destinations;

    /// <param name="metrics">By arc; <see cref="Compute"/> reads them anew.</param>
    public IgpLoads(PlanRequest request, int[] metrics, bool equalCost)
    {
        failures = request.Failures;
        paths = new ShortestPaths(failures.Network, metrics, equalCost);
        destinations =
        [
            .. request
                .Tunnels.GroupBy(tunnel => tunnel.To)
                .Select(same =>
                {
                    var offered = new long[failures.Network.Routers.Count];
                    same.ToList().ForEach(tunnel => offered[tunnel.From] += tunnel.Bandwidth);
                    return (same.Key, offered);
                }),
        ];
    }

    /// <summary>Links that are down already, in each protected failure and without one.</summary>
    public int[] Down { get; init; } = [];

    /// <summary>In proportion to the time that <see cref="Compute"/> takes.</summary>
    public double Work => (double)destinations.Length * failures.Count * failures.Network.ArcCount;

    public FailureLoads Compute()
    {
        var loads = new FailureLoads(failures);
        var usual = new long[loads.Working.Length];
        var rerouted = new long[loads.Working.Length];
        foreach (var (to, offered) in destinations)
        {
            Carry(to, offered, [], usual);
            for (var arc = 0; arc < usual.Length; arc++)
            {
                loads.Working[arc] += usual[arc];
            }

            for (var k = 0; k < failures.Count; k++)
            {
                // A failure of links that carry nothing for this destination moves none of its traffic.
                if (failures[k].Links.Any(link => usual[Arc.Of(link, 0)] + usual[Arc.Of(link, 1)] > 0))
                {
                    Carry(to, offered, failures[k].Links.AsSpan(), rerouted);
                    for (var arc = 0; arc < usual.Length; arc++)
                    {
                        loads.Changes(arc)[k] += rerouted[arc] - usual[arc];
                    }
                }
            }
        }

        return loads;
    }

    private void Carry(int to, long[] offered, ReadOnlySpan<int> failedLinks, long[] loads)
    {
        Array.Clear(loads);
        paths.Search(to, Down.Length == 0 ? failedLinks : [.. Down, .. failedLinks]);
        paths.Carry(offered, loads);
    }
}

using Emulator.Model;
using Emulator.Router.Forwarding;

namespace Emulator.Experiments.Loads;

/// <summary>What the tunnels' trails put on each arc, in bit/s. Traffic is a fluid: it has a rate, and no queue holds it.</summary>
internal sealed class ArcLoads(Network network)
{
    /// <summary>RSVP carries bandwidth as a 32-bit float, so a link that is booked to the brim may get a little more.</summary>
    private const double Tolerance = 1e-6;

    private const int MostRounds = 200;

    private readonly Dictionary<int, (Trail Trail, long Rate)> tunnels = [];
    private readonly double[] everything = [.. Enumerable.Repeat(1.0, network.ArcCount)];

    /// <summary>By arc, how much of its load may be due to splits being rounded to whole buckets.</summary>
    private readonly double[] rounding = new double[network.ArcCount];

    /// <summary>With the capacities as they are now.</summary>
    public Network Network { get; set; } = network;

    /// <summary>By arc, its load if nothing were lost on the way to it.</summary>
    public double[] Offered { get; } = new double[network.ArcCount];

    /// <summary>Replaces what was known of the tunnel with this index. Returns whether that changes any load.</summary>
    public bool Set(int tunnel, Trail trail, long rate)
    {
        if (tunnels.TryGetValue(tunnel, out var old))
        {
            if (old.Rate == rate && old.Trail.LeadsLike(trail))
            {
                return false;
            }

            Add(old.Trail, -old.Rate);
        }

        tunnels[tunnel] = (trail, rate);
        Add(trail, rate);
        return true;
    }

    public bool Exceeds(int arc, double limit) => Exceeds(arc, Offered[arc], limit);

    /// <summary>
    /// The arcs that get more than their capacity, each with its load. Such an arc drops the same share of all its traffic, and
    /// what it drops does not load the arcs behind it.
    /// </summary>
    public List<(int Arc, double Load)> Congested()
    {
        var suspects = Enumerable.Range(0, Network.ArcCount).Where(arc => Exceeds(arc, Capacity(arc))).ToList();
        var loads = suspects.Count == 0 ? Offered : Thinned(suspects);
        return [.. suspects.Where(arc => Exceeds(arc, loads[arc], Capacity(arc))).Select(arc => (arc, loads[arc]))];
    }

    private double Capacity(int arc) => Network.CapacityOf(arc) ?? double.PositiveInfinity;

    /// <summary>Adding and taking away rates leaves a residue, of less than 1 bit/s.</summary>
    private bool Exceeds(int arc, double load, double limit) => load - rounding[arc] > (limit * (1 + Tolerance)) + 1;

    private void Add(Trail trail, long rate)
    {
        trail.Carry(rate, everything, Offered);
        foreach (var step in trail.IsSplit ? trail.Steps : [])
        {
            if (step.Arc is { } arc)
            {
                rounding[arc] += (double)rate / BucketTable.Buckets;
            }
        }
    }

    /// <summary>The loads of the suspects, at the fixed point where each passes on just its capacity.</summary>
    private double[] Thinned(List<int> suspects)
    {
        var isSuspect = new bool[Network.ArcCount];
        suspects.ForEach(arc => isSuspect[arc] = true);

        // Traffic that crosses only one suspect reaches it whole, so only the rest needs to be carried again in each round.
        Func<Step, bool> crossesOne = step => step.Arc is { } arc && isSuspect[arc];
        var coupled = tunnels.Values.Where(tunnel => tunnel.Trail.Steps.Count(crossesOne) > 1).ToList();
        double[] whole = [.. Offered];
        coupled.ForEach(tunnel => tunnel.Trail.Carry(-tunnel.Rate, everything, whole));

        double[] passing = [.. everything];
        double[] loads = [.. Offered];
        var error = 1.0;
        for (var round = 0; round < MostRounds && error > Tolerance / 10; round++)
        {
            // Arcs that feed each other in a ring would overshoot for ever, so the steps shrink.
            var weight = 1 / (1 + (round / 10.0));
            error = 0;
            foreach (var arc in suspects)
            {
                var wanted = loads[arc] > Capacity(arc) ? Capacity(arc) / loads[arc] : 1;
                error = Math.Max(error, Math.Abs(wanted - passing[arc]));
                passing[arc] += weight * (wanted - passing[arc]);
            }

            whole.CopyTo(loads, 0);
            coupled.ForEach(tunnel => tunnel.Trail.Carry(tunnel.Rate, passing, loads));
        }

        return loads;
    }
}

using Emulator.Model;
using Emulator.Protection.Recovery.Multipath;

namespace Emulator.Protection.Loads;

/// <summary>
/// The bit/s on every arc in every protected failure: the left side of Menth's equation (3). It is kept as the failure-free
/// load and each failure's change to it, since a tunnel takes no notice of most failures.
/// </summary>
internal sealed class FailureLoads(FailureSet failures)
{
    private readonly long[] changes = new long[(long)failures.Network.ArcCount * failures.Count];
    private readonly int columns = failures.Count;

    public long[] Working { get; } = new long[failures.Network.ArcCount];

    /// <param name="shares">By demand, situation and path.</param>
    public static FailureLoads Of(FailureSet failures, IReadOnlyList<Demand> demands, double[][][] shares)
    {
        var loads = new FailureLoads(failures);
        foreach (var (demand, own) in demands.Zip(shares))
        {
            loads.Add(demand, own);
        }

        return loads;
    }

    /// <summary>By failure.</summary>
    public Span<long> Changes(int arc) => changes.AsSpan(arc * columns, columns);

    public long Spare(int arc)
    {
        long most = 0;
        foreach (var change in Changes(arc))
        {
            most = Math.Max(most, change);
        }

        return most;
    }

    public long[] Peaks() => [.. Working.Select((working, arc) => working + Spare(arc))];

    public void Add(Demand demand, double[][] shares, int sign = 1)
    {
        foreach (var (index, path) in demand.Paths.Index())
        {
            var usual = sign * LoadSharing.Carried(demand.Tunnel.Bandwidth, shares[0][index]);
            foreach (var arc in path.Arcs)
            {
                Working[arc] += usual;
                Change(arc, demand.Absent, -usual);
                for (var situation = 1; situation < shares.Length; situation++)
                {
                    var carried = sign * LoadSharing.Carried(demand.Tunnel.Bandwidth, shares[situation][index]);
                    Change(arc, demand.Situations[situation].Failures, carried - usual);
                }
            }
        }
    }

    private void Change(int arc, int[] among, long amount)
    {
        for (var i = 0; amount != 0 && i < among.Length; i++)
        {
            changes[(arc * columns) + among[i]] += amount;
        }
    }
}

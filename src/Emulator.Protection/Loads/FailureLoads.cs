using Emulator.Model;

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

    /// <summary>Adds to an arc's load in each of some failures.</summary>
    public void Change(int arc, int[] among, long amount)
    {
        for (var i = 0; amount != 0 && i < among.Length; i++)
        {
            changes[(arc * columns) + among[i]] += amount;
        }
    }
}

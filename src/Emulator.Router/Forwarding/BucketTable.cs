namespace Emulator.Router.Forwarding;

/// <summary>
/// Deals flows to a multipath's LSPs: a flow's hash names a bucket, and each bucket belongs to a path. A new split takes buckets
/// only from paths that have too many, so no flow moves that could have stayed.
/// </summary>
internal sealed class BucketTable(int paths)
{
    /// <summary>A share is then within a tenth of a point of what was asked for.</summary>
    public const int Buckets = 1024;

    private readonly byte[] owners = new byte[Buckets];
    private readonly int[] counts = [Buckets, .. new int[paths - 1]];

    /// <summary>By path; null for one that is down.</summary>
    public LabelHop?[] Hops { get; } = new LabelHop?[paths];

    /// <summary>By path, its number of buckets.</summary>
    public IReadOnlyList<int> Counts => counts;

    public LabelHop? Pick(uint hash) => Hops[owners[hash % Buckets]];

    /// <summary>Returns how many buckets changed hands.</summary>
    /// <param name="shares">By path. They add up to one.</param>
    public int Split(IReadOnlyList<double> shares)
    {
        // The buckets that rounding down leaves over go to the largest remainders.
        int[] wanted = [.. shares.Select(share => (int)(share * Buckets))];
        foreach (
            var path in Enumerable
                .Range(0, paths)
                .OrderBy(path => wanted[path] - (shares[path] * Buckets))
                .Take(Buckets - wanted.Sum())
                .ToList()
        )
        {
            wanted[path]++;
        }

        var moved = 0;
        for (int bucket = 0, taker = 0; bucket < Buckets; bucket++)
        {
            if (counts[owners[bucket]] > wanted[owners[bucket]])
            {
                while (counts[taker] >= wanted[taker])
                {
                    taker++;
                }

                counts[owners[bucket]]--;
                counts[owners[bucket] = (byte)taker]++;
                moved++;
            }
        }

        return moved;
    }
}

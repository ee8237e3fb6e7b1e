namespace Emulator.Wire;

/// <summary>Affinities as the bits of one word, of which the least significant is group 0 (RFC 3630, 2.5.9).</summary>
internal static class AdminGroups
{
    public static uint Mask(IEnumerable<int> groups) => groups.Aggregate(0u, (mask, group) => mask | (1u << group));

    public static int[] Of(uint mask) => mask == 0 ? [] : [.. Enumerable.Range(0, 32).Where(group => ((mask >> group) & 1) != 0)];
}

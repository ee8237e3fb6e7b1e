using Emulator.Model;

namespace Emulator.Protection.Loads;

internal static class Interpolation
{
    /// <summary>
    /// The function for any failure pattern (Menth, 4.2): the mean of the nearest planned ones, less the paths that are down.
    /// Nearest are those whose failed paths have all failed, and that no other such pattern includes. All zero when no path is
    /// up.
    /// </summary>
    /// <param name="whole">Whether one path must carry everything.</param>
    public static double[] Shares(
        IEnumerable<(int Pattern, IReadOnlyList<double> Shares)> planned,
        int pattern,
        int paths,
        bool whole
    )
    {
        var within = planned.Where(split => (split.Pattern & ~pattern) == 0).ToList();
        var nearest = within.FindAll(split =>
            !within.Exists(other => other.Pattern != split.Pattern && (split.Pattern & ~other.Pattern) == 0)
        );
        if (nearest is [var exact] && exact.Pattern == pattern)
        {
            return [.. exact.Shares];
        }

        var up = Enumerable.Range(0, paths).Select(path => LoadSharing.IsDown(pattern, path) ? 0.0 : 1).ToArray();
        var sums = up.Select((isUp, path) => isUp * nearest.Sum(split => split.Shares[path])).ToArray();
        sums = sums.Sum() > 0 ? sums : up;
        var total = sums.Sum();
        var largest = Array.IndexOf(sums, sums.DefaultIfEmpty().Max());
        return total == 0
            ? sums
            :
            [
                .. sums.Select(
                    (sum, path) =>
                        !whole ? sum / total
                        : path == largest ? 1
                        : 0
                ),
            ];
    }

    /// <summary>The functions by pattern. Under fSPM, each is the mean of those for the pattern's failures.</summary>
    public static IEnumerable<(int Pattern, double[] Shares)> ByPattern(this LoadSharing multipath) =>
        multipath
            .Splits.Select(split => split.Pattern)
            .Distinct()
            .Where(pattern => pattern != LoadSharing.AllDown(multipath.Paths.Length))
            .Select(pattern =>
                (
                    pattern,
                    Shares(
                        multipath.Splits.Select(split => (split.Pattern, (IReadOnlyList<double>)split.Shares)),
                        pattern,
                        multipath.Paths.Length,
                        whole: false
                    )
                )
            );
}

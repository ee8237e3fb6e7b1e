using Emulator.Model;
using Emulator.Router.Configuration;

namespace Emulator.Daemon.Configuration;

internal static class LoadSharingChecks
{
    private const double Tolerance = 1e-6;

    /// <summary>What is wrong with a tunnel's paths and functions, each with its fix. One without paths is blocked.</summary>
    public static IEnumerable<(string Cause, string Fix)> Faults(LoadSharingConfig multipath)
    {
        var count = multipath.Paths.Count;
        var splits = multipath.Splits;
        if (count > LoadSharing.MostPaths || multipath.Paths.Any(path => path.Count == 0))
        {
            yield return ("A multipath has too many paths, or one without hops.", $"List up to {LoadSharing.MostPaths}.");
            yield break;
        }

        if (count > 0 && splits is not [{ Pattern: 0, Failures: [] }, ..])
        {
            yield return ("A multipath's first split is not the one for no failure.", "Give it pattern 0 and no failures.");
        }

        if (splits.SelectMany(split => split.Failures).CountBy(failure => failure).Any(listed => listed.Value > 1))
        {
            yield return ("A multipath lists a failure twice.", "Keep it under one split.");
        }

        foreach (var split in splits.Where(split => !Serves(split, count)))
        {
            yield return (
                $"The split for pattern {split.Pattern} does not serve it.",
                $"Write {count} shares that add up to 1, with 0 for each path whose bit is set."
            );
        }
    }

    /// <summary>Menth's equations (1) and (2).</summary>
    private static bool Serves(SplitConfig split, int paths) =>
        split.Pattern >= 0
        && split.Pattern <= LoadSharing.AllDown(paths)
        && split.Shares.Count == paths
        && split.Shares.Index().All(share => LoadSharing.IsDown(split.Pattern, share.Index) ? share.Item == 0 : share.Item >= 0)
        && (split.Pattern == LoadSharing.AllDown(paths) || Math.Abs(split.Shares.Sum() - 1) <= Tolerance);
}

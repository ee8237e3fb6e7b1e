using Emulator.Model;

namespace Emulator.Protection.Recovery.Segments.Domains;

/// <summary>
/// Truong's algorithm 1. It goes round while either set of some pair is short; the paper's "and" would stop too soon.
/// </summary>
internal static class GreedyMapping
{
    public static IReadOnlyList<PairPaths> Solve(MappingProblem problem)
    {
        PairPaths[] mapping = [.. problem.Pairs.Select(pair => new PairPaths(pair.From, pair.To, [], []))];
        var rules = problem.Rules;
        for (var round = 0; round < Math.Max(rules.Paths, rules.BackupPaths); round++)
        {
            foreach (var (pair, candidates) in mapping.Zip(problem.Pairs.Select(pair => pair.Candidates)))
            {
                // Candidates come shortest first, and of equals the first wins: that serves criteria 1 and 2.
                if (round < rules.Paths && candidates.Except(pair.Working).MaxBy(path => WorkingMerit(pair, path)) is { } working)
                {
                    pair.Working.Add(working);
                }

                if (
                    round < rules.BackupPaths
                    && candidates.Except(pair.Backup).MaxBy(path => Newly(pair.Backup, path, other => other.Working))
                        is { } backup
                )
                {
                    pair.Backup.Add(backup);
                }
            }
        }

        return mapping;

        (int Protectors, int Disjoint) WorkingMerit(PairPaths pair, Route path) =>
            (
                Newly(pair.Working, path, other => rules.BackupPaths == 0 ? other.Working : other.Backup),
                mapping.Sum(other => other.Working.Count(selected => problem.AreDisjoint(path, selected)))
            );

        // dj_q: the pairs that have a path disjoint from this one, and none disjoint from those already selected.
        int Newly(List<Route> selected, Route path, Func<PairPaths, List<Route>> theirs) =>
            mapping.Select(theirs).Count(paths => AnyDisjoint([path], paths) && !AnyDisjoint(selected, paths));

        bool AnyDisjoint(List<Route> some, List<Route> others) =>
            some.Exists(one => others.Exists(other => problem.AreDisjoint(one, other)));
    }
}

namespace Emulator.Model;

internal static class Spelling
{
    /// <summary>The fix for an unknown word: the nearest known one or, where none is near, some of them.</summary>
    public static string Suggest(string word, IEnumerable<string> known)
    {
        const int Listed = 12;
        var choices = known.Distinct().ToList();
        var (nearest, distance) = choices
            .Where(choice => Math.Abs(choice.Length - word.Length) <= 3)
            .Select(choice => (choice, Distance(word.ToLowerInvariant(), choice.ToLowerInvariant())))
            .OrderBy(candidate => candidate.Item2)
            .FirstOrDefault();
        return nearest is not null && distance <= Math.Min(3, (word.Length + 1) / 3) ? $"Did you mean '{nearest}'?"
            : choices.Count == 0 ? "There are none."
            : $"Use one of: {string.Join(", ", choices.Take(Listed))}{(choices.Count > Listed ? ", …" : ".")}";
    }

    /// <summary>Insertions, deletions, substitutions and swaps of neighbours.</summary>
    private static int Distance(string a, string b)
    {
        int[] before = new int[b.Length + 1],
            above = [.. Enumerable.Range(0, b.Length + 1)],
            row = new int[b.Length + 1];
        for (var i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], before[j - 2] + 1);
                }
            }

            (before, above, row) = (above, row, before);
        }

        return above[b.Length];
    }
}

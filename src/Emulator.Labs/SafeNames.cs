using System.Text.RegularExpressions;

namespace Emulator.Labs;

/// <summary>
/// Turns any names into distinct ones that are safe as a namespace, an interface, a host, a container or a file, on every
/// system and in a shell: ASCII letters, digits and inner hyphens. "São Paulo" becomes "Sao-Paulo".
/// </summary>
/// <param name="longest">An interface takes 15.</param>
internal sealed partial class SafeNames(int longest = 24)
{
    // Without culture data, .NET cannot take accents off.
    // Each letter of the first string becomes the letter at the same place in the second.
    private const string Accented = "àáâãäåāăąçćčďđèéêëēėęěğìíîïīıłľñńňòóôõöøőřśşšșţťțùúûüūůűýÿźżž";
    private const string Unadorned = "aaaaaaaaacccddeeeeeeeegiiiiiillnnnooooooorsssstttuuuuuuuyyzzz";

    // File systems and host names may ignore case.
    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="fallback">For a name of which nothing is left.</param>
    public string Take(string name, string fallback = "unnamed")
    {
        var plain = Unsafe().Replace(string.Concat(name.Select(Plain)), "-").Trim('-');
        var stem = plain.Length > 0 ? plain : fallback;
        for (var copy = 1; ; copy++)
        {
            var suffix = copy == 1 ? "" : $"-{copy}";
            var safe = stem[..Math.Min(stem.Length, longest - suffix.Length)].TrimEnd('-') + suffix;
            if (!WindowsDevice().IsMatch(safe) && taken.Add(safe))
            {
                return safe;
            }
        }
    }

    private static string Plain(char letter) =>
        Accented.IndexOf(char.ToLowerInvariant(letter)) is >= 0 and var index
            ? $"{(char.IsUpper(letter) ? char.ToUpperInvariant(Unadorned[index]) : Unadorned[index])}"
        : letter == 'ß' ? "ss"
        : $"{letter}";

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex Unsafe();

    [GeneratedRegex("^(con|prn|aux|nul|com[0-9]|lpt[0-9])$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex WindowsDevice();
}

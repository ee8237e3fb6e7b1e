using System.Globalization;

namespace Emulator.Protection;

/// <summary>A scheme as users choose it: by name, with values for its options.</summary>
/// <param name="Source">The paper and section that it comes from.</param>
internal sealed record SchemeEntry(
    string Name,
    string Summary,
    string Source,
    Func<SchemeOptions, IScheme> Create,
    params SchemeOption[] Options
);

/// <summary>A parameter that the lab file sets under <c>protection.options</c>, and the command line with <c>--option</c>.</summary>
/// <param name="Expects">What a good value is, to complete "expected …".</param>
internal sealed record SchemeOption(string Name, string Default, string Summary, string Expects, Func<string, bool> Accepts)
{
    public static SchemeOption Whole(string name, int byDefault, int least, int most, string summary) =>
        new(name, $"{byDefault}", summary, $"a whole number from {least} to {most}", text =>
            int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
        );

    public static SchemeOption Number(string name, double byDefault, double least, double most, string summary) =>
        new(name, byDefault.ToString(CultureInfo.InvariantCulture), summary, $"a number from {least} to {most}", text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && value >= least
            && value <= most
        );

    /// <summary>One of several words; the first is the default.</summary>
    public static SchemeOption Choice(string name, string[] words, string summary) =>
        new(name, words[0], summary, $"one of {string.Join(", ", words)}", words.Contains);
}

/// <summary>The values that the user gave, already accepted by their <see cref="SchemeOption"/>.</summary>
internal sealed class SchemeOptions(IReadOnlyDictionary<string, string> given)
{
    public static SchemeOptions Defaults { get; } = new(new Dictionary<string, string>());

    public string Word(SchemeOption option) => given.GetValueOrDefault(option.Name, option.Default);

    public int Whole(SchemeOption option) => int.Parse(Word(option), CultureInfo.InvariantCulture);

    public double Number(SchemeOption option) => double.Parse(Word(option), CultureInfo.InvariantCulture);
}

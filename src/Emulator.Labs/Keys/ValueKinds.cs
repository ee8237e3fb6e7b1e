using System.Globalization;
using System.Text.Json;
using Emulator.Model;

namespace Emulator.Labs.Keys;

internal delegate bool ValueParser<T>(string text, out T value);

/// <summary>How one kind of value is read and written.</summary>
/// <param name="Expects">What a good value is, to complete "Write …".</param>
internal sealed record ValueKind<T>(string Expects, ValueParser<T> TryParse, Func<T, string> Format)
{
    /// <summary>All that it accepts, where that is a few words.</summary>
    public IReadOnlyList<string> Words { get; init; } = [];
}

internal static class ValueKinds
{
    public static ValueKind<string> Name { get; } =
        new(
            $"text of 1 to {Limits.NameLength} characters, on one line",
            (text, out name) => (name = text.Trim()).Length is > 0 and <= Limits.NameLength && !name.Any(char.IsControl),
            name => name
        );

    public static ValueKind<long> Bandwidth { get; } =
        Of("a rate in bits with its unit, such as 500k, 10M or 2.5 Gbps", Units.ParseBandwidth, Units.Bandwidth);

    public static ValueKind<TimeSpan> Time { get; } =
        Of("a time with its unit, such as 100us, 10ms or 1.5s", Units.ParseTime, Units.Time);

    public static ValueKind<bool> Flag { get; } =
        Of(
            "true or false",
            text =>
                text.ToLowerInvariant() switch
                {
                    "true" or "yes" or "on" => true,
                    "false" or "no" or "off" => false,
                    _ => (bool?)null,
                },
            flag => flag ? "true" : "false"
        ) with
        {
            Words = ["true", "false"],
        };

    public static ValueKind<TimeSpan> TimeWithin(string least, string most) =>
        Of(
            $"a time from {least} to {most}, with its unit",
            text =>
                Units.ParseTime(text) is { } time && time >= Units.ParseTime(least) && time <= Units.ParseTime(most)
                    ? time
                    : (TimeSpan?)null,
            Units.Time
        );

    public static ValueKind<int> Whole(int least, int most) =>
        Of(
            $"a whole number from {least} to {most}",
            text => int.TryParse(text, CultureInfo.InvariantCulture, out var n) && n >= least && n <= most ? n : (int?)null,
            n => n.ToString(CultureInfo.InvariantCulture)
        );

    public static ValueKind<double> Number(double least, double most) =>
        Of(
            $"a number from {least} to {most}",
            text =>
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var x) && x >= least && x <= most
                    ? x
                    : (double?)null,
            x => x.ToString(CultureInfo.InvariantCulture)
        );

    /// <summary>An enum's members, in lower case with hyphens.</summary>
    public static ValueKind<T> Word<T>()
        where T : struct, Enum
    {
        var words = Enum.GetValues<T>().ToDictionary(WordOf);
        return Of<T>(
            $"one of {string.Join(", ", words.Keys)}",
            text => words.TryGetValue(text.ToLowerInvariant(), out var v) ? v : null,
            WordOf
        ) with
        {
            Words = [.. words.Keys],
        };
    }

    public static string WordOf<T>(T member)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString());

    /// <summary>The same values, and a word that stands for none.</summary>
    public static ValueKind<T?> Or<T>(this ValueKind<T> kind, string nothing)
        where T : struct =>
        new(
            $"{kind.Expects}, or {nothing}",
            (text, out value) =>
                (value = kind.TryParse(text, out var parsed) ? parsed : null) is not null
                || text.Equals(nothing, StringComparison.OrdinalIgnoreCase),
            value => value is { } some ? kind.Format(some) : nothing
        );

    public static ValueKind<T> Of<T>(string expects, Func<string, T?> parse, Func<T, string> format)
        where T : struct =>
        new(
            expects,
            (text, out value) =>
            {
                var parsed = parse(text.Trim());
                value = parsed.GetValueOrDefault();
                return parsed.HasValue;
            },
            format
        );
}

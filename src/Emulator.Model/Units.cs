using System.Globalization;
using System.Text.RegularExpressions;

namespace Emulator.Model;

/// <summary>Bandwidths and times as people write them.</summary>
internal static partial class Units
{
    public const long Mega = 1_000_000;

    /// <summary>The largest capacity or bandwidth: 1 Pbit/s.</summary>
    public const long MostBandwidth = 1_000_000_000_000_000;

    private static readonly (string Symbol, long Factor)[] Rates =
    [
        ("T", Mega * Mega),
        ("G", 1000 * Mega),
        ("M", Mega),
        ("k", 1000),
    ];

    /// <summary>In bit/s. A bare number under 1000 is refused: whoever wrote it had some other unit in mind.</summary>
    public static long? ParseBandwidth(string text)
    {
        if (
            Split(text) is not var (number, unit)
            || RateUnit().Match(unit) is not { Success: true } match
            || unit is [.., 'B', '/', 's'] or [.., 'B', 'p', 's']
            || (unit.Length == 0 && number is > 0 and < 1000)
        )
        {
            return null;
        }

        var prefix = match.Groups[1].Value;
        var factor =
            prefix.Length == 0 ? 1 : Rates.First(rate => rate.Symbol.Equals(prefix, StringComparison.OrdinalIgnoreCase)).Factor;
        return number * factor <= MostBandwidth ? (long)Math.Round(number * factor) : null;
    }

    /// <summary>Only zero may go without a unit.</summary>
    public static TimeSpan? ParseTime(string text)
    {
        if (Split(text) is not var (number, unit))
        {
            return null;
        }

        var ticks =
            number
            * unit.ToLowerInvariant() switch
            {
                "us" or "µs" or "μs" => TimeSpan.TicksPerMicrosecond,
                "ms" or "msec" => TimeSpan.TicksPerMillisecond,
                "s" or "sec" => TimeSpan.TicksPerSecond,
                "min" => TimeSpan.TicksPerMinute,
                "h" => TimeSpan.TicksPerHour,
                "" when number == 0 => 0,
                _ => double.NaN,
            };
        return ticks <= 365 * TimeSpan.TicksPerDay ? TimeSpan.FromTicks((long)Math.Round(ticks)) : null;
    }

    /// <summary>Exact: <see cref="ParseBandwidth"/> gives the same number back.</summary>
    public static string Bandwidth(long bitsPerSecond) =>
        Rates.FirstOrDefault(rate => bitsPerSecond >= rate.Factor) is ({ } symbol, var factor)
            ? Plain((decimal)bitsPerSecond / factor) + symbol
        : bitsPerSecond == 0 ? "0"
        : $"{bitsPerSecond}bps";

    /// <summary>Exact: <see cref="ParseTime"/> gives the same time back.</summary>
    public static string Time(TimeSpan time) =>
        time.Ticks switch
        {
            0 or >= TimeSpan.TicksPerSecond => Plain((decimal)time.Ticks / TimeSpan.TicksPerSecond) + "s",
            >= TimeSpan.TicksPerMillisecond => Plain((decimal)time.Ticks / TimeSpan.TicksPerMillisecond) + "ms",
            _ => Plain((decimal)time.Ticks / TimeSpan.TicksPerMicrosecond) + "us",
        };

    public static double Megabits(long bitsPerSecond) => bitsPerSecond / (double)Mega;

    private static string Plain(decimal number) => number.ToString("0.############", CultureInfo.InvariantCulture);

    private static (double Number, string Unit)? Split(string text) =>
        Quantity().Match(text) is { Success: true } match
            ? (double.Parse(match.Groups[1].Value.Replace(',', '.'), CultureInfo.InvariantCulture), match.Groups[2].Value)
            : null;

    // A comma before exactly three digits may be a decimal comma or a thousands separator, so it is not taken as either.
    [GeneratedRegex(
        @"^\s*((?:[0-9]+(?:\.[0-9]*|,(?![0-9]{3}(?![0-9]))[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?)\s*([^\s0-9.,]*)\s*$"
    )]
    private static partial Regex Quantity();

    [GeneratedRegex("^([kmgt]?)(?:bps|b/s|bits?(?:/s)?|b)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex RateUnit();
}

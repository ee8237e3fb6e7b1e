using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Wire;

namespace Emulator.Daemon.Records;

/// <summary>How one type is written as a single value.</summary>
/// <param name="Expects">What a good value is, to complete "Write …".</param>
/// <param name="Parse">Null when the text is no such value.</param>
/// <param name="IsText">Whether JSON puts it in quotes.</param>
internal sealed record ScalarForm(string Expects, Func<string, object?> Parse, Func<object, string> Format, bool IsText = true);

/// <summary>The spelling of keys and single values: that of the lab file, or that of the JSON results.</summary>
internal sealed class Dialect
{
    private readonly ConcurrentDictionary<Type, ScalarForm?> forms = new()
    {
        [typeof(string)] = new("text", text => text, value => (string)value),
        [typeof(bool)] = Of(ValueKinds.Flag) with { IsText = false },
        [typeof(byte)] = Whole(byte.MinValue, byte.MaxValue, number => (byte)number),
        [typeof(ushort)] = Whole(ushort.MinValue, ushort.MaxValue, number => (ushort)number),
        [typeof(int)] = Whole(int.MinValue, int.MaxValue, number => (int)number),
        [typeof(uint)] = Whole(uint.MinValue, uint.MaxValue, number => (uint)number),
        [typeof(float)] = Real(text => float.TryParse(text, out var number) ? number : null),
        [typeof(double)] = Real(text => double.TryParse(text, out var number) ? number : null),
        [typeof(Ipv4)] = Text("an address such as 10.0.0.1", text => Ipv4.TryParse(text, out var address) ? address : null),
        [typeof(Ipv4Prefix)] = Text("an address with its prefix length, such as 10.0.0.1/30", text => Prefix(text)),
        [typeof(Mac)] = Text("an Ethernet address such as 02:00:0a:00:00:01", text => Ethernet(text)),
    };

    private readonly Func<string, Type, string> key;

    private Dialect(Func<string, Type, string> key, ScalarForm time, ScalarForm wide)
    {
        this.key = key;
        (forms[typeof(TimeSpan)], forms[typeof(long)]) = (time, wide);
    }

    /// <summary><c>hold-off: 10ms</c>. In a configuration, every 64-bit number is a bandwidth.</summary>
    public static Dialect Yaml { get; } = new((name, _) => Word(name), Of(ValueKinds.Time), Of(ValueKinds.Bandwidth));

    /// <summary><c>"holdOffMs": 10</c>. A bandwidth is in bit/s, and may also be given as <c>"10M"</c>.</summary>
    public static Dialect Json { get; } =
        new(
            (name, type) => JsonNamingPolicy.CamelCase.ConvertName(name) + (type == typeof(TimeSpan) ? "Ms" : ""),
            new(
                "a number of milliseconds",
                text =>
                    double.TryParse(text, out var ms) && Math.Abs(ms) < 1e14
                        ? TimeSpan.FromTicks((long)Math.Round(ms * TimeSpan.TicksPerMillisecond))
                        : null,
                value => $"{((TimeSpan)value).Ticks / (decimal)TimeSpan.TicksPerMillisecond}",
                IsText: false
            ),
            new(
                "a whole number",
                text => long.TryParse(text, out var number) ? number : Units.ParseBandwidth(text),
                value => $"{value}",
                IsText: false
            )
        );

    public static string Word(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    public string Key(string property, Type type) => key(property, Nullable.GetUnderlyingType(type) ?? type);

    /// <summary>Null for lists, maps and records.</summary>
    public ScalarForm? FormOf(Type type) => forms.GetOrAdd(type, static type => type.IsEnum ? Words(type) : null);

    /// <summary>A value that a neighbour sent may have no name, and then goes by its number.</summary>
    private static ScalarForm Words(Type type) =>
        new(
            $"one of {string.Join(", ", Enum.GetNames(type).Select(Word))}",
            text =>
                Enum.TryParse(type, text.Replace("-", "", StringComparison.Ordinal), ignoreCase: true, out var value)
                    ? value
                    : null,
            value => Word($"{value}")
        );

    private static ScalarForm Of<T>(ValueKind<T> kind)
        where T : struct =>
        new(kind.Expects, text => kind.TryParse(text, out var value) ? value : null, value => kind.Format((T)value));

    private static ScalarForm Text(string expects, Func<string, object?> parse) => new(expects, parse, value => $"{value}");

    private static ScalarForm Real(Func<string, object?> parse) => new("a number", parse, value => $"{value}", IsText: false);

    private static ScalarForm Whole(long least, long most, Func<long, object> narrow) =>
        new(
            least < 0 ? "a whole number" : $"a whole number from {least} to {most}",
            text => long.TryParse(text, out var number) && number >= least && number <= most ? narrow(number) : null,
            value => $"{value}",
            IsText: false
        );

    private static Ipv4Prefix? Prefix(string text) =>
        text.Split('/') is [var first, var second]
        && Ipv4.TryParse(first, out var address)
        && byte.TryParse(second, out var length)
        && length <= 32
            ? new Ipv4Prefix(address, length)
            : null;

    private static Mac? Ethernet(string text) =>
        text.Split(':') is { Length: Mac.Length } octets
        && octets.All(octet => octet.Length == 2)
        && ulong.TryParse(string.Concat(octets), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var value)
            ? new Mac(value)
            : null;
}

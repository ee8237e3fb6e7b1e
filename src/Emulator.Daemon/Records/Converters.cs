using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Wire;

namespace Emulator.Daemon.Records;

/// <summary>How addresses, times, bandwidths and enums are written.</summary>
internal static class Converters
{
    private static readonly JsonConverter[] Common =
    [
        new Single<Ipv4>("an address such as 10.0.0.1", text => Ipv4.TryParse(text, out var address) ? address : null),
        new Single<Ipv4Prefix>("an address with its prefix length, such as 10.0.0.1/30", Prefix),
        new Single<Mac>("an Ethernet address such as 02:00:0a:00:00:01", Ethernet),
        Of(ValueKinds.Flag, quoted: false),
        new Words(),
    ];

    private interface IExplained
    {
        string Expects { get; }
    }

    /// <summary>In a configuration, every 64-bit number is a bandwidth.</summary>
    public static JsonConverter[] Yaml { get; } = [.. Common, Of(ValueKinds.Time), Of(ValueKinds.Bandwidth)];

    public static JsonConverter[] Json { get; } =
    [
        .. Common,
        new Single<TimeSpan>("a number of milliseconds", Milliseconds, time => $"{time.Ticks / 10_000m}", quoted: false),
        new Single<long>(
            "a whole number",
            text => long.TryParse(text, out var n) ? n : Units.ParseBandwidth(text),
            quoted: false
        ),
    ];

    /// <summary>What a good value is, to complete "Write …".</summary>
    public static string Expects(Type type, JsonSerializerOptions options) =>
        options.Converters.FirstOrDefault(converter => converter.CanConvert(type)) switch
        {
            IExplained single => single.Expects,
            Words => $"one of {string.Join(", ", Enum.GetNames(type).Select(Dialect.Word))}",
            _ => Type.GetTypeCode(type) switch
            {
                TypeCode.String => "text",
                TypeCode.Byte => $"a whole number from 0 to {byte.MaxValue}",
                TypeCode.UInt16 => $"a whole number from 0 to {ushort.MaxValue}",
                TypeCode.UInt32 => $"a whole number from 0 to {uint.MaxValue}",
                TypeCode.Int32 => "a whole number",
                TypeCode.Single or TypeCode.Double => "a number",
                _ => "…",
            },
        };

    private static Single<T> Of<T>(ValueKind<T> kind, bool quoted = true)
        where T : struct => new(kind.Expects, text => kind.TryParse(text, out var value) ? value : null, kind.Format, quoted);

    private static TimeSpan? Milliseconds(string text) =>
        double.TryParse(text, out var ms) && Math.Abs(ms) < 1e14
            ? TimeSpan.FromTicks((long)Math.Round(ms * TimeSpan.TicksPerMillisecond))
            : null;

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

    private sealed class Single<T>(string expects, Func<string, T?> parse, Func<T, string>? format = null, bool quoted = true)
        : JsonConverter<T>,
            IExplained
        where T : struct
    {
        public string Expects => expects;

        public override T Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            parse(reader.TokenType == JsonTokenType.String ? reader.GetString()! : Encoding.UTF8.GetString(reader.ValueSpan))
            ?? throw new JsonException();

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
        {
            var text = format?.Invoke(value) ?? $"{value}";
            writer.WriteRawValue(quoted ? $"\"{JsonEncodedText.Encode(text)}\"" : text, skipInputValidation: true);
        }
    }

    /// <summary>Any enum, nullable or not. A value that a neighbour sent may have no name, and then goes by its number.</summary>
    private sealed class Words : JsonConverter<object>
    {
        public override bool CanConvert(Type type) => (Nullable.GetUnderlyingType(type) ?? type).IsEnum;

        public override object Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
        {
            var name = reader.GetString()?.Replace("-", "", StringComparison.Ordinal);
            return Enum.TryParse(Nullable.GetUnderlyingType(type) ?? type, name, ignoreCase: true, out var value)
                ? value
                : throw new JsonException();
        }

        public override void Write(Utf8JsonWriter writer, object value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Dialect.Word($"{value}"));

        public override object ReadAsPropertyName(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            Read(ref reader, type, options);

        public override void WriteAsPropertyName(Utf8JsonWriter writer, object value, JsonSerializerOptions options) =>
            writer.WritePropertyName(Dialect.Word($"{value}"));
    }
}

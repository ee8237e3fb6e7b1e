using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Emulator.Experiments.Results;

/// <summary>What all our JSON documents have in common.</summary>
internal static class Json
{
    public const int FormatVersion = 1;

    // Names stay readable. Whoever puts this text into a page must escape it for that place.
    private static readonly JsonSerializerOptions Options = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Text(JsonNode document) => document.ToJsonString(Options) + "\n";

    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];

    public static JsonArray Strings(IEnumerable<string> texts) => Array(texts, text => text);

    /// <summary>Bits as megabits, or bit/s as Mbit/s, to the nearest bit.</summary>
    public static double Mega(double bits) => Math.Round(bits / 1e6, 6);

    public static double? Milliseconds(TimeSpan? time) => time?.Ticks / (double)TimeSpan.TicksPerMillisecond;
}

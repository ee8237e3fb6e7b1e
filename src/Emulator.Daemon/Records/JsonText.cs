using System.Text.Json;
using Emulator.Model;
using Emulator.Router.Runtime;

namespace Emulator.Daemon.Records;

/// <summary>Records as JSON, for the management API and the supervisor's pipe.</summary>
internal static class JsonText
{
    public static ReadOnlyMemory<byte> Of(object value, JsonSerializerOptions? dialect = null) =>
        JsonSerializer.SerializeToUtf8Bytes(
            value,
            (dialect ?? Dialect.Json).GetTypeInfo(value is RouterEvent ? typeof(RouterEvent) : value.GetType())
        );

    /// <summary>For what a program wrote. Throws <see cref="InputException"/>, blaming <paramref name="source"/>.</summary>
    public static T Read<T>(ReadOnlyMemory<byte> json, string source, JsonSerializerOptions? dialect = null)
    {
        var type = (dialect ?? Dialect.Json).GetTypeInfo(typeof(T));
        try
        {
            return (T)(JsonSerializer.Deserialize(json.Span, type) ?? throw new JsonException("It is empty."));
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw new InputException(source, $"This is not the JSON that was expected: {error.Message}", "");
        }
    }
}

using System.Buffers;
using System.Text.Json;
using Emulator.Labs.Reading;
using Emulator.Model;

namespace Emulator.Daemon.Records;

/// <summary>Records as JSON, for the management API and the supervisor's pipe.</summary>
internal static class JsonText
{
    public static ReadOnlyMemory<byte> Of(object? value)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            Write(writer, RecordWriter.Write(value, Dialect.Json));
        }

        return buffer.WrittenMemory;
    }

    /// <summary>Throws <see cref="InputException"/>, blaming <paramref name="source"/>.</summary>
    public static T Read<T>(ReadOnlyMemory<byte> json, string source)
    {
        var problems = new Problems(source);
        var value = new RecordReader(Dialect.Json, problems).Read<T>(Parse(json, problems), "the document");
        problems.ThrowIfAny();
        return value!;
    }

    public static Item Parse(ReadOnlyMemory<byte> json, Problems problems)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return ItemOf(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw problems.Fatal(0, $"This is not valid JSON: {error.Message}", "");
        }
    }

    private static Item ItemOf(JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.Object => new MapItem(
                0,
                [.. element.EnumerateObject().Select(entry => (new Scalar(0, entry.Name, Quoted: true), ItemOf(entry.Value)))]
            ),
            JsonValueKind.Array => new ListItem(0, [.. element.EnumerateArray().Select(ItemOf)]),
            JsonValueKind.String => new Scalar(0, element.GetString()!, Quoted: true),
            _ => new Scalar(0, element.GetRawText()),
        };

    private static void Write(Utf8JsonWriter writer, Item item)
    {
        switch (item)
        {
            case Scalar { Quoted: true } text:
                writer.WriteStringValue(text.Text);
                break;
            case Scalar bare:
                writer.WriteRawValue(bare.Text, skipInputValidation: true);
                break;
            case ListItem list:
                writer.WriteStartArray();
                foreach (var each in list.Items)
                {
                    Write(writer, each);
                }

                writer.WriteEndArray();
                break;
            case MapItem map:
                writer.WriteStartObject();
                foreach (var (key, value) in map.Entries)
                {
                    writer.WritePropertyName(key.Text);
                    Write(writer, value);
                }

                writer.WriteEndObject();
                break;
        }
    }
}

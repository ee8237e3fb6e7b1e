using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>The one place where a user's bytes become text.</summary>
internal static partial class TextFile
{
    private const string EncodingVariable = "MPLSEMU_ENCODING";

    private static readonly Encoding[] Marked =
    [
        Encoding.UTF8,
        Encoding.UTF32,
        new UTF32Encoding(true, true),
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    /// <summary>The text of the file that <paramref name="problems"/> blames, with \n ending its lines.</summary>
    public static string Read(Problems problems)
    {
        var path = problems.Source;
        try
        {
            if (!File.Exists(path))
            {
                throw problems.Fatal(
                    0,
                    Directory.Exists(path) ? "This is a folder." : "There is no such file.",
                    "Check the path."
                );
            }

            // A pipe has no length to ask for.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            var bytes = new byte[
                Math.Min(file.CanSeek && file.Length > 0 ? file.Length : Limits.FileBytes, Limits.FileBytes) + 1
            ];
            var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return length <= Limits.FileBytes
                ? Decode(bytes.AsSpan(0, length), problems)
                : throw problems.Fatal(
                    0,
                    $"The file is larger than {Limits.FileBytes >> 20} MiB.",
                    "Check that it is the right one."
                );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw problems.Fatal(0, $"The file cannot be read: {error.Message}", "Check its permissions.");
        }
    }

    public static string Decode(ReadOnlySpan<byte> bytes, Problems problems)
    {
        if (bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..])
        {
            throw problems.Fatal(0, "This is a workbook or an archive.", "Save the sheet as CSV, or unpack the file.");
        }

        // Files that were joined have byte-order marks inside, and DOS ended its files with Ctrl-Z.
        var text = EncodingOf(bytes, problems).GetString(bytes).Replace("\uFEFF", "").TrimEnd('\0', '\x1A');

        // Text from a web page has no-break spaces, which nobody can tell from spaces.
        text = text.Replace('\u00A0', ' ');
        return text.Contains('\0')
            ? throw problems.Fatal(0, "This is not a text file.", "Check that it is the right one.")
            : text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
    }

    /// <summary>One at a time, so that a reader can stop at a limit.</summary>
    public static IEnumerable<string> Lines(string text)
    {
        using var reader = new StringReader(text);
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes, Problems problems)
    {
        foreach (var marked in Marked)
        {
            if (bytes.StartsWith(marked.Preamble) && (marked != Encoding.UTF8 || Utf8.IsValid(bytes)))
            {
                return marked;
            }
        }

        return bytes switch
        {
            [not 0, 0, _, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, ..] => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) || bytes.Contains((byte)0) => Encoding.UTF8,
            _ => Declared(bytes) ?? Guessed(bytes, problems),
        };
    }

    private static Encoding? Declared(ReadOnlySpan<byte> bytes) =>
        XmlDeclaration().Match(Encoding.Latin1.GetString(bytes[..Math.Min(200, bytes.Length)])).Groups[1].Value is [_, ..] name
            ? name.Equals("ISO-8859-1", StringComparison.OrdinalIgnoreCase)
                ? Encoding.Latin1
                : CodePagesEncodingProvider.Instance.GetEncoding(name)
            : null;

    /// <summary>Nothing in a file says which code page it is in. A wrong guess can only misspell names, so it is a warning.</summary>
    private static Encoding Guessed(ReadOnlySpan<byte> bytes, Problems problems)
    {
        if (Environment.GetEnvironmentVariable(EncodingVariable) is [_, ..] name)
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name)
                ?? throw new InputException(
                    EncodingVariable,
                    $"There is no code page '{name}'.",
                    "Write one such as windows-1250."
                );
        }

        var text = Encoding.UTF8.GetString(bytes);
        var line = text.AsSpan(..text.IndexOf('\uFFFD')).Count('\n') + 1;
        var fix = $"Save it as UTF-8, or name its code page, as in {EncodingVariable}=windows-1251.";
        if (text.Count(c => c is > '\x7F' and not '\uFFFD') > text.Count('\uFFFD'))
        {
            throw problems.Fatal(line, "This line is not UTF-8, although most of the file is.", fix);
        }

        problems.Warn(line, "The file is not UTF-8, and is read as Windows-1252.", $"Do names look wrong? {fix}");
        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)""")]
    private static partial Regex XmlDeclaration();
}

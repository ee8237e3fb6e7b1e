using Emulator.Model;

namespace Emulator.Labs.Import;

internal static class TextFile
{
    /// <summary>The text of the file that <paramref name="problems"/> blames, with \n ending its lines.</summary>
    public static string Read(Problems problems)
    {
        var path = problems.Source;
        try
        {
            if (!File.Exists(path))
            {
                throw problems.Fatal(0, Directory.Exists(path) ? "This is a folder." : "There is no such file.",
                    "Check the path.");
            }

            return new FileInfo(path).Length <= Limits.FileBytes
                ? File.ReadAllText(path).ReplaceLineEndings("\n")
                : throw problems.Fatal(0, $"The file is larger than {Limits.FileBytes >> 20} MiB.",
                "Check that it is the right one.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw problems.Fatal(0, $"The file cannot be read: {error.Message}", "Check its permissions.");
        }
    }
}

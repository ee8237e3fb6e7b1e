using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Labs.Writing;
using Emulator.Model;

namespace Emulator.Cli;

internal static class ExportFolder
{
    public static void WriteLab(string path, Lab lab, bool force, string comment = "")
    {
        Write(
            Path.GetDirectoryName(path) is [_, ..] folder ? folder : ".",
            [(Path.GetFileName(path), comment + LabFile(lab))],
            force
        );
        Terminal.Note($"Wrote {path}: {LabContents.Of(lab)}.");
    }

    public static string LabFile(Lab lab) => $"format-version: {LabLoader.FormatVersion}\n{LabWriter.Write(lab)}";

    /// <summary>Writes all files or none, and replaces one that differs only if told to. Returns their paths.</summary>
    /// <param name="earlier">Names the files of each export in the folder. Of one that is partly replaced, the rest is set aside.</param>
    /// <param name="input">The file that the command reads.</param>
    public static List<string> Write(
        string folder,
        IReadOnlyList<(string Name, string Text)> files,
        bool force,
        Func<string, IEnumerable<string[]>>? earlier = null,
        string? input = null
    )
    {
        var staged = files
            .Select(file =>
                (
                    file.Text,
                    Path: Path.Combine(folder, file.Name),
                    Temporary: Path.Combine(folder, $".{file.Name}.{Path.GetRandomFileName()}")
                )
            )
            .ToList();
        try
        {
            if (staged.Find(file => IsInTheWay(file.Path, file.Text)).Path is { } taken)
            {
                throw Directory.Exists(taken)
                    ? new InputException(taken, "This is a folder, where a file is to be written.", "Change --out.")
                    : new InputException(taken, "It exists, with other content.", "Change --out, or add --force.");
            }

            Directory.CreateDirectory(folder);
            staged.ForEach(file => File.WriteAllText(file.Temporary, file.Text));
            var stale = LeftOver(earlier?.Invoke(folder).ToList() ?? []);
            if (ResultFolder.SetAside(folder, stale, input) is { } aside)
            {
                Terminal.Note($"Moved what was left of an earlier export to {aside}.");
            }

            staged.ForEach(file => File.Move(file.Temporary, file.Path, overwrite: true));
            return staged.ConvertAll(file => file.Path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            staged.FindAll(file => File.Exists(file.Temporary)).ForEach(file => File.Delete(file.Temporary));
            throw new InputException(
                folder,
                $"The files cannot be written: {error.Message}",
                "Choose another folder with --out."
            );
        }

        // An export stays whole if this one replaces none of its files, or is made from it.
        List<string> LeftOver(List<string[]> exports)
        {
            var names = files.Select(file => file.Name).ToHashSet();
            var kept = exports.FindAll(export => !names.Overlaps(export) || export.Any(IsInput));
            return [.. exports.SelectMany(export => export).Except(kept.SelectMany(export => export)).Except(names)];
        }

        bool IsInput(string name) => input is not null && Path.GetFullPath(Path.Combine(folder, name)) == Path.GetFullPath(input);

        bool IsInTheWay(string path, string text) =>
            Directory.Exists(path) || (!force && File.Exists(path) && File.ReadAllText(path) != text);
    }
}

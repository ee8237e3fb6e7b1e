using System.Text;
using Emulator.Model;

namespace Emulator.Experiments.Results;

/// <summary>
/// The folder of <c>--out</c>. Files are written under temporary names and renamed together, so an interrupted run leaves the
/// last results whole. An earlier run's results are replaced or set aside: in any other folder, files of these names are the user's.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    private static readonly string[] Names =
    [
        "result.json",
        "report.html",
        "metrics.prom",
        "capture.pcapng",
        "junit.xml",
        "counterexample.yaml",
    ];

    private readonly string folder;
    private readonly List<(string Name, FileStream Stream)> staged = [];

    /// <param name="alsoWrites">The command's own files, besides those of a run.</param>
    public ResultFolder(string folder, params string[] alsoWrites)
    {
        this.folder = folder;
        Guarded(() =>
        {
            Directory.CreateDirectory(folder);
            if (
                !HoldsOurResults()
                && Names.Concat(alsoWrites).FirstOrDefault(name => Path.Exists(Path.Combine(folder, name))) is { } taken
            )
            {
                throw new InputException(
                    folder,
                    $"It holds a {taken} that no run wrote.",
                    "Move that file, or choose another folder."
                );
            }
        });
    }

    /// <summary>Further files that the earlier run may have written.</summary>
    public IReadOnlyList<string> Earlier { get; init; } = [];

    /// <summary>The file that this run reads. It stays, even if it is the earlier run's counterexample.</summary>
    public string? Input { get; init; }

    /// <summary>The files that <c>--shard</c> has written into a folder.</summary>
    public static List<string> ShardsIn(string folder) =>
        Directory.Exists(folder)
            ? [.. Directory.GetFiles(folder, "shard-*-of-*.jsonl", new EnumerationOptions()).Order(StringComparer.Ordinal)]
            : [];

    /// <summary>
    /// Moves an earlier command's files to a folder of their own, since only their names say that they are ours, and the user
    /// may have edited them. Returns that folder, or null if there was nothing to move.
    /// </summary>
    /// <param name="input">The file that this command reads, which stays.</param>
    public static string? SetAside(string folder, IEnumerable<string> names, string? input)
    {
        var aside = Enumerable
            .InfiniteSequence(1, 1)
            .Select(n => Path.Combine(folder, $"earlier-{n}"))
            .First(path => !Path.Exists(path));
        foreach (var path in names.Select(name => Path.GetFullPath(Path.Combine(folder, name))))
        {
            if (File.Exists(path) && (input is null || path != Path.GetFullPath(input)))
            {
                Directory.CreateDirectory(aside);
                File.Move(path, Path.Combine(aside, Path.GetFileName(path)));
            }
        }

        return Directory.Exists(aside) ? aside : null;
    }

    public Stream Create(string name)
    {
        Guarded(() =>
            staged.Add(
                (
                    name,
                    new FileStream(
                        Path.Combine(folder, $".{name}.{Path.GetRandomFileName()}"),
                        FileMode.CreateNew,
                        FileAccess.Write,
                        FileShare.None,
                        1 << 16
                    )
                )
            )
        );
        return staged[^1].Stream;
    }

    public void Write(string name, string text) => Guarded(() => Create(name).Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Leaves the folder with this run's files, and none of the earlier run's.</summary>
    public void Commit() =>
        Guarded(() =>
        {
            staged.ForEach(file => file.Stream.Dispose());

            // result.json goes last, since it is what marks the others as ours.
            SetAside(folder, Names.Union(Earlier).Except(staged.Select(file => file.Name)).Reverse(), Input);
            staged.ForEach(file => File.Move(file.Stream.Name, Path.Combine(folder, file.Name), overwrite: true));
            staged.Clear();
        });

    public void Dispose()
    {
        foreach (var (_, stream) in staged)
        {
            stream.Dispose();
            File.Delete(stream.Name);
        }
    }

    private bool HoldsOurResults() =>
        Path.Combine(folder, Names[0]) is var path
        && File.Exists(path)
        && File.ReadLines(path).Take(2).ToList() is ["{", var second]
        && second.StartsWith("  \"formatVersion\": ", StringComparison.Ordinal);

    private void Guarded(Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                folder,
                $"The results cannot be written: {error.Message}",
                "Choose another folder with --out."
            );
        }
    }
}

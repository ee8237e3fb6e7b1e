using Emulator.Daemon.Linux;

namespace Emulator.Live.Machine;

/// <summary>
/// Finds a lab's daemons by the file that they were started with. A list of process ids could miss one after a crash, or name
/// another process that has since been given the same id.
/// </summary>
internal static class LabProcesses
{
    private const int Terminate = 15,
        Kill = 9;

    /// <param name="path">One router's file, or with a final slash a lab's folder.</param>
    public static List<int> Using(string path) =>
        [
            .. Directory
                .GetDirectories("/proc")
                .Select(folder => int.TryParse(Path.GetFileName(folder), out var id) ? id : 0)
                .Where(id => id > 0 && Uses(id, path)),
        ];

    /// <summary>Returns once they are gone.</summary>
    /// <param name="grace">Between SIGTERM and SIGKILL. Zero sends SIGKILL at once.</param>
    public static void End(string path, TimeSpan grace)
    {
        var running = Using(path);
        (int Signal, TimeSpan Wait)[] steps = [(Terminate, grace), (Kill, TimeSpan.FromSeconds(10))];
        foreach (var (signal, wait) in steps.Where(step => step.Wait > TimeSpan.Zero))
        {
            running.ForEach(id => Libc.Signal(id, signal));
            for (var until = Clock.Now + wait; running.Count > 0 && Clock.Now < until; Thread.Sleep(10))
            {
                running.RemoveAll(id => !Uses(id, path));
            }
        }
    }

    private static bool Uses(int id, string path)
    {
        try
        {
            var words = File.ReadAllText($"/proc/{id}/cmdline").Split('\0');
            return words
                .Zip(words.Skip(1))
                .Any(pair =>
                    pair.First is "--config" or "--pid_file"
                    && (path.EndsWith('/') ? pair.Second.StartsWith(path, StringComparison.Ordinal) : pair.Second == path)
                );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Emulator.Daemon.Linux;

/// <summary>Where the program <c>mplsemud</c> is.</summary>
internal static class DaemonExecutable
{
    /// <summary>How to start it from whichever of our programs is running. A packed tool has only its assembly.</summary>
    public static string[] Command
    {
        get
        {
            var beside = Path.Combine(AppContext.BaseDirectory, "mplsemud");
            return !RuntimeFeature.IsDynamicCodeSupported ? [Environment.ProcessPath!]
                : IsExecutable(beside) ? [beside]
                : [Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet")), $"{beside}.dll"];
        }
    }

    public static bool IsExecutable(string path) =>
        File.Exists(path) && (OperatingSystem.IsWindows() || File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute));
}

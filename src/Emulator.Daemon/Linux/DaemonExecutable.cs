using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Emulator.Daemon.Linux;

/// <summary>Where the program <c>mplsemud</c> is.</summary>
internal static class DaemonExecutable
{
    /// <summary>The native daemon that the tool was packed with; null if it has none.</summary>
    public static string? Native =>
        Path.Combine(AppContext.BaseDirectory, "native", "mplsemud") is var path && IsExecutable(path) ? path : null;

    /// <summary>How to start the best one from whichever of our programs is running.</summary>
    public static string[] Command =>
        !RuntimeFeature.IsDynamicCodeSupported ? [Environment.ProcessPath!]
        : Native is { } native ? [native]
        : OnRuntime("mplsemud");

    /// <summary>How to start one of our programs on the .NET runtime. A packed tool has only its assembly.</summary>
    public static string[] OnRuntime(string program) =>
        Path.Combine(AppContext.BaseDirectory, program) is var beside && IsExecutable(beside)
            ? [beside]
            : [Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet")), $"{beside}.dll"];

    /// <summary>A program that needs the runtime has its assembly beside it, or is started by <c>dotnet</c>.</summary>
    public static bool IsNative(IReadOnlyList<string> command) => command is [var program] && !File.Exists($"{program}.dll");

    public static bool IsExecutable(string path) =>
        File.Exists(path) && (OperatingSystem.IsWindows() || File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute));
}

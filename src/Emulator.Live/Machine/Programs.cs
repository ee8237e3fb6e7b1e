using System.Diagnostics;
using Emulator.Daemon.Linux;
using Emulator.Model;

namespace Emulator.Live.Machine;

/// <summary>Finds and runs other programs. Arguments never pass through a shell's parser.</summary>
internal static class Programs
{
    public const string DaemonVariable = "MPLSEMU_DAEMON";

    /// <summary>Also in the folders that only root has on its PATH.</summary>
    public static string? Find(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Concat(["/usr/sbin", "/sbin", "/usr/bin", "/usr/lib/frr", "/usr/libexec/frr"])
            .Select(folder => Path.GetFullPath(Path.Combine(folder, name)))
            .FirstOrDefault(DaemonExecutable.IsExecutable);

    /// <summary>The command that runs a router, without its flags.</summary>
    public static string[] Daemon()
    {
        if (Environment.GetEnvironmentVariable(DaemonVariable) is { Length: > 0 } chosen)
        {
            return DaemonExecutable.IsExecutable(chosen)
                ? [Path.GetFullPath(chosen)]
                : throw new InputException(
                    DaemonVariable,
                    $"'{chosen}' is no program.",
                    "Give the path of mplsemud, or unset it."
                );
        }

        return DaemonExecutable.Command;
    }

    /// <summary>Returns the program's output, or throws with its error output.</summary>
    public static string Run(string program, IEnumerable<string> arguments, string input = "")
    {
        using var process = Process.Start(
            new ProcessStartInfo(Find(program) ?? program, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        try
        {
            process.StandardInput.Write(input);
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // The program has already ended, and its exit code reports the failure.
        }

        process.WaitForExit();
        return process.ExitCode == 0
            ? output.Result
            : throw new MachineException($"{program} failed: {(error.Result + output.Result).Trim().ReplaceLineEndings(" ")}");
    }

    /// <summary>Starts a program in a session of its own, so that Ctrl-C and a closed terminal do not reach it.</summary>
    /// <param name="piped">Keeps its standard input and output as pipes; otherwise all output goes to the log.</param>
    public static Process Detach(IEnumerable<string> command, string log, bool piped = false)
    {
        var script = $"log=$1; shift; exec setsid \"$@\" 2>>\"$log\" {(piped ? "" : "</dev/null >&2")}";
        return Process.Start(
            new ProcessStartInfo("/bin/sh", ["-c", script, "sh", log, .. command])
            {
                WorkingDirectory = "/",
                RedirectStandardInput = piped,
                RedirectStandardOutput = piped,
            }
        )!;
    }
}

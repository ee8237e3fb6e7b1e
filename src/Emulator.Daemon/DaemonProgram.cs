using Emulator.Daemon.Keeping;
using Emulator.Model;

namespace Emulator.Daemon;

/// <summary><c>mplsemud</c>: the command <c>mplsemu daemon</c> alone, small enough to compile to one native file.</summary>
internal static class DaemonProgram
{
    private const string Usage = "Usage: mplsemud --config FILE\nRuns one MPLS router on real interfaces.";

    private static async Task<int> Main(string[] arguments)
    {
        try
        {
            switch (arguments)
            {
                case ["--config", var file]:
                    return await DaemonHost.RunAsync(file);
                case ["--config", var file, "--supervised"]:
                    return await DaemonHost.RunAsync(file, Supervision.Supervised);
                case ["--config", var file, "--attachable"]:
                    return await DaemonHost.RunAsync(file, Supervision.Attachable);
                case [KeeperProcess.Flag, var ports, var ticks, var realTime, var space]:
                    new KeeperProcess(int.Parse(ports), new TimeSpan(long.Parse(ticks)), space is "" ? null : space).Run(
                        bool.Parse(realTime)
                    );
                    return 0;
                case ["--help" or "-h"]:
                    Console.WriteLine(Usage);
                    return 0;
                default:
                    await Console.Error.WriteLineAsync(Usage);
                    return 2;
            }
        }
        catch (Exception error) when (error is InputException or MachineException)
        {
            await Console.Error.WriteLineAsync($"error: {error.Message.Replace("\n", "\nerror: ", StringComparison.Ordinal)}");
            return error is InputException ? 2 : 3;
        }
    }
}

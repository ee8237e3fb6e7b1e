using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Emulator.Cli.Views;
using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Simulation.Benchmarking;

namespace Emulator.Cli.Commands;

internal static class BenchCommand
{
    private const double MiB = 1 << 20;

    public static Command Create()
    {
        var command = new Command(
            "bench",
            "Time the emulator itself: settling, failing over, idling and forwarding.\n"
                + "Example: mplsemu bench labs/networks/cost239.yaml --tunnels random:1000"
        );
        var flags = new LabFlags(command);
        command.SetAction(
            (parsed, stop) =>
                Task.Run(
                    () =>
                    {
                        List<Stage> stages = [];
                        var violations = new Bench(flags.LoadWithTunnels(parsed).ForRouters(stop: stop), Done, stop).Run();
                        using var process = Process.GetCurrentProcess();
                        if (flags.Json(parsed))
                        {
                            Terminal.Document(
                                new JsonObject
                                {
                                    ["formatVersion"] = Json.FormatVersion,
                                    ["stages"] = Json.Array(stages, Document),
                                    ["peakBytes"] = process.PeakWorkingSet64,
                                    ["violations"] = Json.Array(violations, RunJson.Of),
                                }
                            );
                        }
                        else
                        {
                            Terminal.Table(
                                [
                                    "Stage",
                                    "Simulated s>",
                                    "Wall s>",
                                    "CPU s>",
                                    "Frame-hops>",
                                    "A second>",
                                    "Allocated MiB>",
                                    "Live MiB>",
                                ],
                                stages.Select(Row)
                            );
                            Terminal.Line($"Peak memory: {process.PeakWorkingSet64 / MiB:N0} MiB.");
                            VerdictView.Violations(violations);
                        }

                        return violations.Count == 0 ? Exit.Done : Exit.Failed;

                        void Done(Stage stage)
                        {
                            stages.Add(stage);
                            Terminal.Note($"{stage.Name}: {stage.Wall.TotalSeconds:N1} s");
                        }
                    },
                    CancellationToken.None
                )
        );
        return command;
    }

    private static string[] Row(Stage stage) =>
        [
            stage.Name,
            $"{stage.Simulated.TotalSeconds:N1}",
            $"{stage.Wall.TotalSeconds:N2}",
            $"{stage.Cpu.TotalSeconds:N2}",
            $"{stage.FrameHops:N0}",
            $"{stage.FrameHops / stage.Wall.TotalSeconds:N0}",
            $"{stage.Allocated / MiB:N1}",
            $"{stage.Live / MiB:N0}",
        ];

    private static JsonObject Document(Stage stage) =>
        new()
        {
            ["name"] = stage.Name,
            ["simulatedMs"] = Json.Milliseconds(stage.Simulated),
            ["wallMs"] = Json.Milliseconds(stage.Wall),
            ["cpuMs"] = Json.Milliseconds(stage.Cpu),
            ["frameHops"] = stage.FrameHops,
            ["allocatedBytes"] = stage.Allocated,
            ["liveBytes"] = stage.Live,
        };
}

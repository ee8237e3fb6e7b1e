using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Router.Runtime;

namespace Emulator.Cli.Views;

internal static class RunView
{
    public static void Write(RunResult result)
    {
        var network = result.Lab.Network;
        Terminal.Line(
            $"{result.Lab.Name}: {network.Routers.Count} routers and {Plural.Of(network.Links.Count, "link")}, "
                + $"as they stood after {result.SettledAfter.TotalSeconds:0.##} s of {result.Mode} time."
        );
        PlanView.Write(result.Settled.Plan);
        foreach (var outcome in result.Events)
        {
            Write(outcome, network);
        }

        Terminal.Line();
        Terminal.Line(
            $"Sent: {result.ProbesSent:N0} probes; "
                + string.Join(
                    ", ",
                    result
                        .Control.Where(sent => sent.Traffic.Messages > 0)
                        .Select(sent => $"{sent.Traffic.Messages:N0} {Name(sent.Protocol)} ({sent.Traffic.Bytes / 1000.0:N0} kB)")
                )
                + "."
        );
        var expects = result.Lab.Expect != new Expectations() || result.Lab.Events.Any(each => each.Expect.Count > 0);
        VerdictView.Write(result, expects ? "All expectations hold" : "All invariants hold");
    }

    public static string Milliseconds(TimeSpan? time) => time is { } known ? $"{known.TotalMilliseconds:0.0##}" : "-";

    private static string Name(ControlProtocol protocol) => ValueKinds.WordOf(protocol).ToUpperInvariant();

    private static void Write(EventResult outcome, Network network)
    {
        Terminal.Heading($"Event: {outcome}");
        if (outcome.Tunnels.Count == 0)
        {
            Terminal.Line("No tunnel lost a probe or moved.");
            return;
        }

        var worstFirst = outcome.Tunnels.OrderByDescending(tunnel => (!tunnel.EndFailed, tunnel.Outage)).Take(PlanView.MostRows);
        string[] columns = ["Tunnel", "Outage ms>", "Lost probes>", "Detect ms>", "Notify ms>", "Switch ms>", "Outcome"];
        Terminal.Table(
            columns,
            worstFirst.Select(tunnel =>
                new[]
                {
                    tunnel.Name,
                    tunnel.Restored ? Milliseconds(tunnel.Outage) : "down",
                    $"{tunnel.LostProbes}",
                    Milliseconds(tunnel.Detect),
                    Milliseconds(tunnel.Notify),
                    Milliseconds(tunnel.Switch),
                    tunnel.EndFailed ? "its own end failed"
                    : tunnel.Move is { } move && tunnel.Restored
                        ? $"{ValueKinds.WordOf(move)}: {PlanView.Path(network, tunnel.Path)}"
                    : tunnel.Restored ? "same path"
                    : "not restored",
                }
            )
        );
        PlanView.More(outcome.Tunnels.Count, "tunnels");
    }
}

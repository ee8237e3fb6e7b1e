using Emulator.Experiments.Judging;
using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Experiments.Tracing;
using Emulator.Labs;

namespace Emulator.Simulation;

internal static class VirtualRun
{
    /// <param name="pcap">Receives every frame, and is closed at the end.</param>
    /// <param name="booted">Called before any time has passed, for whoever wants to watch.</param>
    public static RunResult Of(Lab lab, Stream? pcap = null, Action<LabSession>? booted = null, CancellationToken stop = default)
    {
        var network = new VirtualNetwork(lab);
        using var capture = pcap is null ? null : new LabCapture(lab.Network, pcap) { Forwarding = lab.Processing.Forwarding };
        if (capture is not null)
        {
            network.Transmitted += capture.Add;
            network.ArcSet += capture.ArcIs;
        }
        var session = new LabSession(lab, network) { Stop = stop };
        booted?.Invoke(session);
        return LabRun.Of(session);
    }

    /// <summary>One tunnel's signalling through a whole run, as a Mermaid diagram.</summary>
    public static string Sequence(Lab lab, string tunnel, CancellationToken stop = default)
    {
        var network = new VirtualNetwork(lab);
        var session = new LabSession(lab, network) { Stop = stop };
        var diagram = new SequenceDiagram(session, tunnel);
        network.Transmitted += diagram.Transmitted;
        LabRun.Of(session);
        return diagram.Mermaid();
    }
}

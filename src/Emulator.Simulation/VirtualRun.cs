using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Labs;

namespace Emulator.Simulation;

internal static class VirtualRun
{
    /// <param name="pcap">Receives every frame, and is closed at the end.</param>
    public static RunResult Of(Lab lab, Stream? pcap = null, CancellationToken stop = default)
    {
        var network = new VirtualNetwork(lab);
        using var capture = pcap is null ? null : new Capture(network, lab.Network, pcap);
        return LabRun.Of(new LabSession(lab, network) { Stop = stop });
    }
}

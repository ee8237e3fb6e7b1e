using Emulator.Model;
using Emulator.Wire;

namespace Emulator.Simulation;

/// <summary>Records every frame of a virtual network as pcapng, with an interface for each link.</summary>
internal sealed class Capture : IDisposable
{
    private readonly PcapngWriter writer;

    public Capture(VirtualNetwork source, Network network, Stream file)
    {
        writer = new PcapngWriter(file);
        int[] interfaces = [.. network.Links.Select(link => writer.AddInterface(link.Name))];
        source.Transmitted += (at, arc, frame) => writer.Write(interfaces[Arc.Link(arc)], at, frame);
    }

    public void Dispose() => writer.Dispose();
}

using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Router.Forwarding;

/// <summary>A packet as it came in, with the labels that it had then.</summary>
internal readonly ref struct Arrival(Port port, ReadOnlySpan<byte> labels, ReadOnlySpan<byte> packet)
{
    public Port Port { get; } = port;

    public ReadOnlySpan<byte> Labels { get; } = labels;

    public ReadOnlySpan<byte> Packet { get; } = packet;
}

/// <summary>Takes the packets that the data plane cannot send on.</summary>
internal interface ISlowPath
{
    void Expired(Arrival arrival);

    void Unreachable(Arrival arrival);

    /// <param name="frame">As it would have left.</param>
    void TooBig(NextHop nextHop, ReadOnlySpan<byte> frame, EtherType type);
}

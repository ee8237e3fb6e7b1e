using Emulator.Wire;
using Emulator.Wire.Mpls;

namespace Emulator.Tests.Router.Bench;

/// <summary>An IPv4 packet that the router on the bench has sent.</summary>
internal sealed record HeardPacket(TimeSpan At, int[] Labels, Ipv4Header Header, byte[] Payload)
{
    public static HeardPacket Of(TimeSpan at, byte[] frame)
    {
        var content = frame.AsSpan(Ethernet.HeaderLength);
        var stack = Ethernet.Type(frame) == EtherType.Mpls ? LabelStack.Length(content) : 0;
        var header = Ipv4Header.Read(content[stack..], out var payload);
        return new(at, [.. LabelStack.Read(content[..stack]).Select(entry => entry.Label)], header, payload.ToArray());
    }
}

using Emulator.Simulation;
using Emulator.Tests.Support;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Simulation;

public class InterferenceTests
{
    [Fact]
    public void TheCopiesOfAMessageInARoutingLoopStayFew()
    {
        var lab = TestLab.Parse("links: [[A, B]]\nfaults: [{duplicate: rsvp}]");
        var interference = new Interference(lab.Network, seed: 1);
        interference.Add(lab.Faults[0], TimeSpan.Zero);

        // Its Send_TTL has been corrupted to 0.
        byte[] message = [0x10, (byte)RsvpMessageType.Ack, 0, 0, 0, 0, 0, 8];

        var copies = 1.0;
        for (var ttl = byte.MaxValue; ttl > 0; ttl--)
        {
            var header = new Ipv4Header(Ipv4.Parse("10.0.0.1"), Ipv4.Parse("10.0.0.3"), IpProtocol.Rsvp, ttl);
            byte[] frame = [.. new byte[Ethernet.HeaderLength + header.Length], .. message];
            Ethernet.Write(frame, Mac.Broadcast, default, EtherType.Ipv4);
            header.Write(frame.AsSpan(Ethernet.HeaderLength), message.Length);
            copies *= interference.Judge(TimeSpan.Zero, arc: ttl % 2, frame)!.Value.Copies;
        }

        Assert.Equal(16, copies);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Emulator.Wire;
using Emulator.Wire.Bfd;

namespace Emulator.Daemon.Keeping;

/// <summary>A BFD packet that the router has just sent, as its keeper is told of it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct Beat
{
    public const int FrameLength = Ethernet.HeaderLength + Ipv4Header.ShortestLength + Udp.HeaderLength + BfdPacket.Length;

    public int Port;

    /// <summary>The kernel's index of the interface; zero if the packet is not to be repeated.</summary>
    public int Device;
    public TimeSpan SentAt;
    public TimeSpan Interval;

    /// <summary>When the keeper steps in, unless it has heard of a later packet.</summary>
    public TimeSpan OverdueAt;
    public Bytes Frame;

    [InlineArray(FrameLength)]
    public struct Bytes
    {
        private byte first;
    }
}

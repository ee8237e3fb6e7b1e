using System.Runtime.InteropServices;
using Emulator.Daemon.Linux;
using SharpPcap;
using SharpPcap.LibPcap;

namespace Emulator.Daemon.Interfaces;

/// <summary>
/// One of an interface's three queues in the kernel. Control has its own, so that a flood of data cannot fill it; and so have
/// the BFD packets of a session that is up, so that they need not wake the router.
/// </summary>
internal sealed unsafe class PcapQueue : LibPcapLiveDevice
{
    private const string Control = "ip proto 89 or ip proto 46 or (ip and udp dst port 3784)";
    private const int ControlFrames = 256;
    private const int BeatFrames = 128;
    private const int LongestBeat = 128;

    /// <summary>State Up, and neither the Poll nor the Final bit (RFC 5880, 4.1).</summary>
    private static readonly string Beats = $"ip and udp dst port 3784 and udp[9] & 0xf0 = 0xc0 and less {LongestBeat}";
    private const int PacketLevel = 263,
        PacketStatistics = 6,
        IgnoreOutgoing = 23;

    /// <summary>What the kernel puts before each frame in its ring.</summary>
    private const int SlotHeader = 80;

    private PcapQueue(PcapInterface device, string filter, int longestFrame, int frames)
        : base(device)
    {
        // Promiscuous, because the router's Ethernet address is its own and not the interface's.
        Open(
            new DeviceConfiguration
            {
                Mode = DeviceModes.Promiscuous,
                Immediate = true,
                Snaplen = longestFrame,
                BufferSize = frames * (longestFrame + SlotHeader),
            }
        );

        // The filter "inbound" would lose the first frame, which libpcap checks in user space, where it has no direction.
        Libc.Checked(Libc.SetOption(FileDescriptor, PacketLevel, IgnoreOutgoing, 1, sizeof(int)), $"configure {device.Name}");
        Filter = filter;
        NonBlockingMode = true;
    }

    public int Descriptor => FileDescriptor;

    /// <summary>Whether the interface was removed while the queue was open.</summary>
    public bool IsBroken { get; private set; }

    public static PcapQueue Open(Lane lane, string name, int longestFrame, int dataFrames) =>
        lane switch
        {
            Lane.Beats => new(Find(name), Beats, LongestBeat, BeatFrames),
            Lane.Data => new(Find(name), $"ether proto 0x8847 or (ip and not ({Control}))", longestFrame, dataFrames),
            _ => new(
                Find(name),
                $"arp or ip proto 89 or ip proto 46 or (ip and udp dst port 3784 and not ({Beats}))",
                longestFrame,
                ControlFrames
            ),
        };

    /// <summary>The frame is valid until the next call.</summary>
    /// <param name="arrived">Since 1970.</param>
    /// <param name="length">On the wire; more than the frame's where that was cut short.</param>
    public bool TryRead(out ReadOnlySpan<byte> frame, out TimeSpan arrived, out int length)
    {
        nint header = 0,
            data = 0;
        var status = GetNextPacketPointers(ref header, ref data);
        IsBroken |= status < 0;
        var found = status == 1 ? *(Header*)header : default;
        frame = new ReadOnlySpan<byte>((void*)data, found.Captured);
        arrived = TimeSpan.FromSeconds(found.Seconds, 0, found.Microseconds);
        length = found.Length;
        return status == 1;
    }

    /// <summary>The frames that found the queue full since the last call. SharpPcap misreads libpcap's 32-bit counts.</summary>
    public long TakeOverflows()
    {
        Span<uint> receivedAndDropped = [0, 0];
        var length = 2 * sizeof(uint);
        Libc.GetOption(FileDescriptor, PacketLevel, PacketStatistics, receivedAndDropped, ref length);
        return receivedAndDropped[1];
    }

    /// <summary>Closes the queue on another thread, since the kernel takes many milliseconds to do so.</summary>
    public void CloseLater() => Task.Run(Close);

    private static PcapInterface Find(string name) =>
        PcapInterface.GetAllPcapInterfaces().FirstOrDefault(device => device.Name == name)
        ?? throw new IOException($"libpcap does not list {name}.");

    /// <summary>A pcap_pkthdr.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Header(long Seconds, long Microseconds, int Captured, int Length);
}

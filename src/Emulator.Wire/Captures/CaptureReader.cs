using System.Buffers.Binary;

namespace Emulator.Wire.Captures;

/// <summary>One frame of a capture file.</summary>
/// <param name="At">Since 1970.</param>
/// <param name="Interface">Its number in the file.</param>
/// <param name="IsLost">Whether it is marked with a link-layer error, and so never reached the other end.</param>
internal readonly record struct CapturedFrame(TimeSpan At, int Interface, LinkType Link, byte[] Bytes, bool IsLost = false);

/// <summary>Reads pcap and pcapng (draft-ietf-opsawg-pcap and -pcapng), in either byte order.</summary>
internal sealed class CaptureReader(Stream file)
{
    private const uint SectionBlock = 0x0A0D0D0A;
    private const uint InterfaceBlock = 1;
    private const uint PacketBlock = 6;
    private const uint Microseconds = 0xA1B2C3D4;
    private const uint Nanoseconds = 0xA1B23C4D;
    private const int FlagsOption = 2;
    private const int ResolutionOption = 9;
    private const int LongestRecord = 1 << 24;

    private readonly List<(LinkType Link, double TicksPerUnit)> interfaces = [];
    private int firstOfSection;
    private bool isBigEndian;

    /// <summary>Throws <see cref="WireFormatException"/> where the file is damaged, after the frames before that place.</summary>
    public IEnumerable<CapturedFrame> Frames()
    {
        var magic = Read(4);
        isBigEndian = magic[0] == 0xA1;
        WireFormatException.Unless(
            U32(magic, 0) is SectionBlock or Microseconds or Nanoseconds,
            WireFault.BadVersion,
            "capture file"
        );
        return U32(magic, 0) == SectionBlock ? Blocks(magic) : Records(ticksPerUnit: U32(magic, 0) == Microseconds ? 10 : 0.01);
    }

    private static TimeSpan Time(ulong units, double ticksPerUnit)
    {
        // A double would lose the microseconds of today's date.
        var ticks = units * (decimal)Math.Min(ticksPerUnit, TimeSpan.TicksPerSecond);
        WireFormatException.Unless(ticks < long.MaxValue / 4, WireFault.BadValue, "time of a frame");
        return TimeSpan.FromTicks((long)ticks);
    }

    private IEnumerable<CapturedFrame> Records(double ticksPerUnit)
    {
        var link = (LinkType)(ushort)U32(Read(20), 16);
        while (ReadUnlessEnded(16) is { } header)
        {
            var at = TimeSpan.FromSeconds(U32(header, 0)) + Time(U32(header, 4), ticksPerUnit);
            yield return new CapturedFrame(at, Interface: 0, link, Read(U32(header, 8)));
        }
    }

    private IEnumerable<CapturedFrame> Blocks(byte[]? type)
    {
        for (; type is not null; type = ReadUnlessEnded(4))
        {
            // A section's byte order shows only after its length.
            var start = Read(8);
            if (U32(type, 0) == SectionBlock)
            {
                isBigEndian = start[4] == 0x1A;
                firstOfSection = interfaces.Count;
            }

            byte[] body = [.. start.AsSpan(4), .. Read(U32(start, 0) - 12L)];
            if (U32(type, 0) == InterfaceBlock)
            {
                var resolution = Option(body, 8, ResolutionOption) is [var given, ..] ? given : 6;
                interfaces.Add(
                    ((LinkType)U16(body, 0), TimeSpan.TicksPerSecond / Math.Pow(resolution < 0x80 ? 10 : 2, resolution & 0x7F))
                );
            }
            else if (U32(type, 0) == PacketBlock)
            {
                yield return Packet(body);
            }
        }
    }

    private CapturedFrame Packet(byte[] body)
    {
        var number = firstOfSection + (long)U32(body, 0);
        var length = U32(body, 12);
        WireFormatException.Unless(number < interfaces.Count && 20L + length <= body.Length, WireFault.BadLength, "packet block");
        var (link, ticksPerUnit) = interfaces[(int)number];
        var isLost = Option(body, 20 + (((int)length + 3) & ~3), FlagsOption) is { Length: 4 } flags && U32(flags, 0) >> 16 != 0;
        return new CapturedFrame(
            Time(((ulong)U32(body, 4) << 32) | U32(body, 8), ticksPerUnit),
            (int)number,
            link,
            body[20..(20 + (int)length)],
            isLost
        );
    }

    /// <summary>The options end four bytes before the block does.</summary>
    private byte[]? Option(byte[] body, int at, int code)
    {
        for (; at + 8 <= body.Length; at += 4 + ((U16(body, at + 2) + 3) & ~3))
        {
            if (U16(body, at) == code && at + 4 + U16(body, at + 2) <= body.Length)
            {
                return body[(at + 4)..(at + 4 + U16(body, at + 2))];
            }
        }

        return null;
    }

    private ushort U16(byte[] bytes, int at) =>
        (ushort)(isBigEndian ? U32(bytes, at & ~3) >> (16 - (8 * (at & 2))) : U32(bytes, at & ~3) >> (8 * (at & 2)));

    private uint U32(byte[] bytes, int at)
    {
        WireFormatException.Unless(at + 4 <= bytes.Length, WireFault.Truncated, "block");
        return isBigEndian
            ? BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(at))
            : BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(at));
    }

    private byte[] Read(long length) =>
        ReadUnlessEnded(length) ?? throw new WireFormatException(WireFault.Truncated, "capture file");

    private byte[]? ReadUnlessEnded(long length)
    {
        WireFormatException.Unless(length is >= 0 and <= LongestRecord, WireFault.BadLength, "record");
        var bytes = new byte[length];
        var read = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        WireFormatException.Unless(read == 0 || read == length, WireFault.Truncated, "capture file");
        return read == length ? bytes : null;
    }
}

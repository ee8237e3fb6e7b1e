using System.Text;

namespace Emulator.Wire;

/// <summary>Writes Ethernet frames as pcapng (draft-ietf-opsawg-pcapng), little-endian, with times in nanoseconds.</summary>
internal sealed class PcapngWriter : IDisposable
{
    private readonly BinaryWriter output;
    private int interfaces;

    public PcapngWriter(Stream stream)
    {
        output = new BinaryWriter(stream);
        const int length = 28;
        Words(0x0A0D0D0A, length, 0x1A2B3C4D, 1, -1, -1, length);
    }

    /// <summary>Returns the number that <see cref="Write"/> takes.</summary>
    public int AddInterface(string name)
    {
        const int ethernet = 1,
            nameOption = 2,
            resolutionOption = 9,
            nanoseconds = 9;
        var text = Encoding.UTF8.GetBytes(name);
        var length = 36 + ((text.Length + 3) & ~3);
        Words(1, length, ethernet, 0, nameOption | (text.Length << 16));
        Padded(text);
        Words(resolutionOption | (1 << 16), nanoseconds, 0, length);
        return interfaces++;
    }

    /// <param name="time">Since 1970.</param>
    /// <param name="isLost">Marks it with a link-layer error, which Wireshark shows as <c>frame.packet_flags_symbol_error</c>.</param>
    public void Write(int interfaceNumber, TimeSpan time, ReadOnlySpan<byte> frame, bool isLost = false)
    {
        const int flagsOption = 2,
            symbolError = 1 << 31;
        ReadOnlySpan<int> options = isLost ? [flagsOption | (4 << 16), symbolError, 0] : [];
        var length = 32 + (4 * options.Length) + ((frame.Length + 3) & ~3);
        var stamp = time.Ticks * TimeSpan.NanosecondsPerTick;
        Words(6, length, interfaceNumber, (int)(stamp >> 32), (int)stamp, frame.Length, frame.Length);
        Padded(frame);
        Words(options);
        Words(length);
    }

    public void Dispose() => output.Dispose();

    private void Words(params ReadOnlySpan<int> words)
    {
        foreach (var word in words)
        {
            output.Write(word);
        }
    }

    private void Padded(ReadOnlySpan<byte> bytes)
    {
        output.Write(bytes);
        output.Write("\0\0\0"u8[..(-bytes.Length & 3)]);
    }
}

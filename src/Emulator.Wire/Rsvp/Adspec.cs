using System.Buffers.Binary;

namespace Emulator.Wire.Rsvp;

/// <summary>ADSPEC (RFC 2210, 3.3): what the hops so far can offer. Some routers insist on one.</summary>
internal sealed record Adspec(byte[] Body)
{
    private const int GeneralService = 1;
    private const int ControlledLoad = 5;
    private const byte BreakBit = 0x80;

    private enum Parameter : byte
    {
        Hops = 4,
        Bandwidth = 6,
        Mtu = 10,
    }

    /// <summary>The least MTU so far; null if it names none.</summary>
    public uint? Mtu => Find(Parameter.Mtu).Select(at => (uint?)Word(at)).Min();

    public uint? Hops => Find(Parameter.Hops).Select(at => (uint?)Word(at)).FirstOrDefault();

    /// <summary>The general parameters (no hop yet, any bandwidth, no latency, the MTU), and an empty controlled-load fragment.</summary>
    public static Adspec Default(int mtu)
    {
        const uint infinity = 0x7F80_0000;
        var writer = new WireWriter(stackalloc byte[44]);
        foreach (
            var word in (ReadOnlySpan<uint>)
                [10, 0x0100_0008, 0x0400_0001, 0, 0x0600_0001, infinity, 0x0800_0001, 0, 0x0A00_0001, (uint)mtu, 0x0500_0000]
        )
        {
            writer.U32(word);
        }

        return new Adspec(writer.Written.ToArray());
    }

    /// <summary>The same after one more link. A service other than controlled load gets its break bit.</summary>
    /// <param name="bandwidth">The link's, in bytes a second.</param>
    public Adspec Across(float bandwidth, int mtu)
    {
        byte[] body = [.. Body];
        foreach (var (service, end) in Fragments())
        {
            body[service + 1] |= Body[service] is GeneralService or ControlledLoad ? default : BreakBit;
            foreach (var at in Parameters(service, end))
            {
                var value = Word(at + 4);
                var composed = (Parameter)Body[at] switch
                {
                    Parameter.Hops => value + 1,
                    Parameter.Bandwidth => BitConverter.SingleToUInt32Bits(
                        Math.Min(bandwidth, BitConverter.UInt32BitsToSingle(value))
                    ),
                    Parameter.Mtu => Math.Min((uint)mtu, value),
                    _ => value,
                };
                BinaryPrimitives.WriteUInt32BigEndian(body.AsSpan(at + 4), composed);
            }
        }

        return new Adspec(body);
    }

    public bool Equals(Adspec? other) => other is not null && Body.AsSpan().SequenceEqual(other.Body);

    public override int GetHashCode() => Body.Length;

    private uint Word(int at) => BinaryPrimitives.ReadUInt32BigEndian(Body.AsSpan(at));

    /// <summary>A header's last 16 bits count the words that follow it.</summary>
    private int After(int header) => header + 4 + (4 * (ushort)Word(header));

    private IEnumerable<(int Start, int End)> Fragments()
    {
        for (var at = 4; at + 4 <= Body.Length; at = After(at))
        {
            yield return (at, Math.Min(After(at), Body.Length));
        }
    }

    /// <summary>Where each parameter of one fragment begins, if it has a value.</summary>
    private IEnumerable<int> Parameters(int fragment, int end)
    {
        for (var at = fragment + 4; at + 8 <= end; at = After(at))
        {
            if (After(at) > at + 4)
            {
                yield return at;
            }
        }
    }

    private IEnumerable<int> Find(Parameter wanted) =>
        Fragments()
            .SelectMany(fragment => Parameters(fragment.Start, fragment.End))
            .Where(at => Body[at] == (byte)wanted)
            .Select(at => at + 4);
}

using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace Emulator.Wire;

/// <summary>An IPv4 address as a value, so that tables and forwarding allocate nothing.</summary>
internal readonly record struct Ipv4(uint Value) : IComparable<Ipv4>
{
    public static Ipv4 Parse(string text) =>
        TryParse(text, out var address) ? address : throw new FormatException($"'{text}' is no address.");

    /// <summary>Four decimal numbers only: IPAddress would also take "10.1" and octal.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out Ipv4 address)
    {
        var parts = (text ?? "").Split('.');
        var isValid = parts.Length == 4;
        address = default;
        foreach (var part in parts)
        {
            isValid &= byte.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out var octet);
            address = new Ipv4((address.Value << 8) | octet);
        }

        return isValid;
    }

    public int CompareTo(Ipv4 other) => Value.CompareTo(other.Value);

    public override string ToString() => $"{Value >> 24}.{(byte)(Value >> 16)}.{(byte)(Value >> 8)}.{(byte)Value}";

    public static bool operator <(Ipv4 a, Ipv4 b) => a.Value < b.Value;

    public static bool operator >(Ipv4 a, Ipv4 b) => a.Value > b.Value;
}

/// <summary>An address with its prefix length. Host bits are kept, so it also serves for an interface.</summary>
internal readonly record struct Ipv4Prefix(Ipv4 Address, int Length)
{
    public Ipv4 Mask => new(Length == 0 ? 0 : uint.MaxValue << (32 - Length));

    public Ipv4 Network => new(Address.Value & Mask.Value);

    public bool Contains(Ipv4 address) => ((address.Value ^ Address.Value) & Mask.Value) == 0;

    public override string ToString() => $"{Address}/{Length}";
}

/// <summary>An Ethernet address, in the low 48 bits.</summary>
internal readonly record struct Mac(ulong Value)
{
    public const int Length = 6;

    public static Mac Broadcast { get; } = new(0xFFFF_FFFF_FFFF);

    public bool IsMulticast => (Value & 0x0100_0000_0000) != 0;

    /// <summary>RFC 1112, 6.4.</summary>
    public static Mac ForMulticast(Ipv4 group) => new(0x0100_5E00_0000 | (ulong)(group.Value & 0x7F_FFFF));

    public static Mac Read(ReadOnlySpan<byte> bytes) =>
        new(((ulong)BinaryPrimitives.ReadUInt16BigEndian(bytes) << 32) | BinaryPrimitives.ReadUInt32BigEndian(bytes[2..]));

    public void Write(Span<byte> bytes)
    {
        BinaryPrimitives.WriteUInt16BigEndian(bytes, (ushort)(Value >> 32));
        BinaryPrimitives.WriteUInt32BigEndian(bytes[2..], (uint)Value);
    }

    public override string ToString() => string.Join(':', $"{Value:x12}".Chunk(2).Select(pair => new string(pair)));
}

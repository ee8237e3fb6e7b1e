using System.Buffers.Binary;

namespace Emulator.Wire.Ospf;

internal enum LsaType : byte
{
    Router = 1,
    Network = 2,
    AreaOpaque = 10,
}

/// <summary>The top byte of an opaque LSA's id. RFC 5250, 9 leaves 248 to 255 for private use.</summary>
internal static class OpaqueType
{
    public const byte TrafficEngineering = 1;
    public const byte GRow = 248;
    public const byte Fmt = 249;

    /// <summary>Whether an LSA is a G row, an FMT or a part of G, and so says nothing of the topology.</summary>
    public static bool HoldsBookings(LsaKey key) =>
        key.Type == LsaType.AreaOpaque && key.OpaqueType is GRow or Fmt or PartialMatrixLsa.Opaque;
}

/// <summary>What names an LSA (RFC 2328, 12.1), and an entry of a link state request (A.3.4).</summary>
internal readonly record struct LsaKey(LsaType Type, Ipv4 Id, Ipv4 Router) : IComparable<LsaKey>
{
    public const int Size = 12;

    public byte OpaqueType => (byte)(Id.Value >> 24);

    public static LsaKey Opaque(byte type, int id, Ipv4 router) =>
        new(LsaType.AreaOpaque, new Ipv4((uint)((type << 24) | id)), router);

    public static LsaKey Read(ReadOnlySpan<byte> bytes)
    {
        var reader = new WireReader(bytes);
        return new LsaKey((LsaType)reader.U32(), reader.Address(), reader.Address());
    }

    public void Write(Span<byte> bytes)
    {
        var writer = new WireWriter(bytes);
        writer.U32((uint)Type);
        writer.Address(Id);
        writer.Address(Router);
    }

    public int CompareTo(LsaKey other) =>
        (Router.Value, (byte)Type, Id.Value).CompareTo((other.Router.Value, (byte)other.Type, other.Id.Value));

    public bool Equals(LsaKey other) => Id.Value == other.Id.Value && Router.Value == other.Router.Value && Type == other.Type;

    /// <summary>
    /// Ids and router ids differ only in a few low bits, which the default combination lets collide. One router's rows travel
    /// together, so the low bits of their port and part choose among neighbouring buckets.
    /// </summary>
    public override int GetHashCode()
    {
        var mixed = ((((ulong)Router.Value << 32) | (Id.Value & ~0x7003u)) * 0x9E3779B97F4A7C15) >> 32;
        return (int)(mixed + ((Id.Value >> 12) & 7) + ((Id.Value & 3) * 8));
    }
}

/// <summary>RFC 2328, A.4.1.</summary>
internal readonly record struct LsaHeader(ushort Age, byte Options, LsaKey Key, int Sequence, ushort Checksum, ushort Length)
{
    public const int Size = 20;

    public static LsaHeader Read(ReadOnlySpan<byte> bytes)
    {
        WireFormatException.Unless(bytes.Length >= Size, WireFault.Truncated, "LSA header");
        var names = BinaryPrimitives.ReadUInt64BigEndian(bytes[4..]);
        var instance = BinaryPrimitives.ReadUInt64BigEndian(bytes[12..]);
        var key = new LsaKey((LsaType)bytes[3], new Ipv4((uint)(names >> 32)), new Ipv4((uint)names));
        return new LsaHeader(
            BinaryPrimitives.ReadUInt16BigEndian(bytes),
            bytes[2],
            key,
            (int)(instance >> 32),
            (ushort)(instance >> 16),
            (ushort)instance
        );
    }

    public void Write(Span<byte> bytes)
    {
        BinaryPrimitives.WriteInt32BigEndian(bytes, (Age << 16) | (Options << 8) | (byte)Key.Type);
        BinaryPrimitives.WriteUInt64BigEndian(bytes[4..], ((ulong)Key.Id.Value << 32) | Key.Router.Value);
        BinaryPrimitives.WriteInt64BigEndian(bytes[12..], ((long)Sequence << 32) | ((long)Checksum << 16) | Length);
    }
}

namespace Emulator.Wire.Ospf;

/// <summary>The 24-bit opaque id of a G row or FMT LSA.</summary>
internal static class ArcLsaId
{
    /// <summary>12 bits for the originator's port, and 12 for the part of a table that takes several LSAs.</summary>
    public static int Of(int port, int part) => (port << 12) | (part & 0xFFF);
}

/// <summary>What our two private LSAs have in common. docs/wire-formats.md has the layouts.</summary>
internal static class ArcLsa
{
    public const int HeaderLength = 16;
    public const int FailureLength = 5;

    private const int HeaderTlv = 1;
    private const byte Version = 1;

    /// <summary>"MPEM". Anybody may use a private opaque type, so the type alone does not say whose LSA this is.</summary>
    private const uint Magic = 0x4D50454D;

    public static void WriteHeader(ref WireWriter writer, Ipv4 arc)
    {
        writer.Tlv(HeaderTlv, HeaderLength - 4);
        writer.U32(Magic);
        writer.U32(Version << 24);
        writer.Address(arc);
    }

    /// <summary>The arc's sending address; null for somebody else's LSA, or a version that we do not know.</summary>
    public static Ipv4? ReadHeader(ref WireReader reader)
    {
        var value = reader.Tlv(out var type);
        return type == HeaderTlv && value.U32() == Magic && value.U32() >> 24 == Version ? value.Address() : null;
    }

    public static void WriteFailure(ref WireWriter writer, FailureId failure)
    {
        writer.U8((byte)failure.Kind);
        writer.U32(failure.Value);
    }

    public static FailureId ReadFailure(ref WireReader reader) => new((FailureKind)reader.U8(), reader.U32());

    /// <summary>In bit/s. Anything above 2^56 is refused, so that sums of them cannot overflow.</summary>
    public static long ReadBandwidth(ref WireReader reader)
    {
        var bandwidth = reader.U64();
        WireFormatException.Unless(bandwidth >> 56 == 0, WireFault.BadValue, "bandwidth");
        return (long)bandwidth;
    }
}

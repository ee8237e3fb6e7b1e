namespace Emulator.Wire.Ospf;

internal enum EdgeLsaKind : byte
{
    /// <summary>
    /// Says that the originator is a border router of the domain. Its metric rises when it can reach more routers.
    /// </summary>
    Border,
    InterDomain,
    Virtual,
}

/// <summary>
/// The two LSAs of the overlay. They have AS scope (RFC 5250), and no other crosses an inter-domain link. Between them they hold
/// Truong's categories A to E (section 5); docs/wire-formats.md has the layouts.
/// </summary>
internal static class OverlayLsa
{
    public const LsaType Scope = (LsaType)11;

    /// <summary>The opaque type of an <see cref="EdgeLsa"/>.</summary>
    public const byte Edge = 250;

    /// <summary>The opaque type of an edge's <see cref="GRowLsa"/>: B_q of category A, and categories B and D.</summary>
    public const byte Row = OpaqueType.GRow;

    public static LsaKey Key(byte type, int edge, int part, Ipv4 router) =>
        LsaKey.Opaque(type, ArcLsaId.Of(edge, part), router) with
        {
            Type = Scope,
        };

    public static bool Is(LsaKey key) => key is { Type: Scope, OpaqueType: Edge or Row };
}

/// <summary>One edge of the mapped network that leaves the originator.</summary>
/// <param name="Name">The far end's address for an inter-domain link; for a virtual edge, an alias that hides its route.</param>
internal sealed record EdgeLsa(EdgeLsaKind Kind, ushort Domain, Ipv4 Name, Ipv4 To)
{
    private const int EdgeTlv = 2;
    private const int RisksTlv = 3;
    private const int EdgeLength = 24;

    /// <summary>Bit 0: for working LSPs; bit 1: for backups.</summary>
    public byte Use { get; init; }

    /// <summary>Category A: ‖q‖.</summary>
    public int Length { get; init; }

    public uint Metric { get; init; }

    /// <summary>
    /// Category C: the maximal groups that hold a virtual edge, or an inter-domain link's own name; then its SRLGs.
    /// </summary>
    public FailureId[] Risks { get; init; } = [];

    /// <summary>Category E: γ_q, in bit/s.</summary>
    public long Residual { get; init; }

    public static EdgeLsa? Decode(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        var name = ArcLsa.ReadHeader(ref reader);
        EdgeLsa? edge = null;
        while (name is not null && !reader.IsEmpty)
        {
            var value = reader.Tlv(out var type);
            if (type == EdgeTlv)
            {
                var kind = (EdgeLsaKind)value.U8();
                var use = value.U8();
                edge = new EdgeLsa(kind, value.U16(), name.Value, value.Address())
                {
                    Use = use,
                    Length = (int)Math.Clamp(value.U32(), 1, ushort.MaxValue),
                    Metric = value.U32(),
                    Residual = ArcLsa.ReadBandwidth(ref value),
                };
            }
            else if (type == RisksTlv && edge is not null)
            {
                edge = edge with { Risks = new FailureId[value.Rest.Length / ArcLsa.FailureLength] };
                for (var i = 0; i < edge.Risks.Length; i++)
                {
                    edge.Risks[i] = ArcLsa.ReadFailure(ref value);
                }
            }
        }

        return edge;
    }

    /// <summary>Whether the other differs in nothing but its residual capacity.</summary>
    public bool HasShapeOf(EdgeLsa other) =>
        Risks.AsSpan().SequenceEqual(other.Risks) && this == other with { Risks = Risks, Residual = Residual };

    public byte[] Encode()
    {
        var body = new byte[(ArcLsa.HeaderLength + 8 + EdgeLength + (Risks.Length * ArcLsa.FailureLength) + 3) & ~3];
        var writer = new WireWriter(body);
        ArcLsa.WriteHeader(ref writer, Name);
        writer.Tlv(EdgeTlv, EdgeLength);
        writer.Bytes([(byte)Kind, Use]);
        writer.U16(Domain);
        writer.Address(To);
        writer.U32((uint)Length);
        writer.U32(Metric);
        writer.U64((ulong)Residual);
        writer.Tlv(RisksTlv, Risks.Length * ArcLsa.FailureLength);
        foreach (var risk in Risks)
        {
            ArcLsa.WriteFailure(ref writer, risk);
        }

        return body;
    }
}

/// <summary>
/// The links under a virtual edge. It stays in its domain, whose border routers derive the same groups from all of them.
/// </summary>
/// <param name="Hops">The address at the far end of each link.</param>
internal sealed record IntraPathLsa(Ipv4 Name, Ipv4[] Hops)
{
    public const byte Opaque = 251;

    private const int HopsTlv = 2;

    public static bool Is(LsaKey key) => key.Type == LsaType.AreaOpaque && key.OpaqueType == Opaque;

    public static IntraPathLsa? Decode(ReadOnlySpan<byte> body)
    {
        var reader = new WireReader(body);
        return ArcLsa.ReadHeader(ref reader) is { } name && reader.Tlv(out var type) is var value && type == HopsTlv
            ? new IntraPathLsa(name, Array.ConvertAll(value.Words(), word => new Ipv4(word)))
            : null;
    }

    public byte[] Encode()
    {
        var body = new byte[ArcLsa.HeaderLength + 4 + (4 * Hops.Length)];
        var writer = new WireWriter(body);
        ArcLsa.WriteHeader(ref writer, Name);
        writer.Tlv(HopsTlv, 4 * Hops.Length);
        foreach (var hop in Hops)
        {
            writer.Address(hop);
        }

        return body;
    }
}

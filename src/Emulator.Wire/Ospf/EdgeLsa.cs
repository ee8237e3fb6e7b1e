namespace Emulator.Wire.Ospf;

internal enum EdgeLsaKind : byte
{
    /// <summary>Says only that the originator is a border router of the domain.</summary>
    Border,
    InterDomain,
    Virtual,
}

/// <summary>
/// One edge of the mapped network that leaves the originator, with Truong's categories A to E (section 5). It has AS scope
/// (RFC 5250),
/// and is the only LSA that crosses an inter-domain link. docs/domains.md has the layout.
/// </summary>
/// <param name="Name">The far end's address for an inter-domain link; for a virtual edge, an alias that tells nothing of its
/// way.</param>
internal sealed record EdgeLsa(EdgeLsaKind Kind, ushort Domain, Ipv4 Name, Ipv4 To)
{
    public const LsaType Scope = (LsaType)11;
    public const byte Opaque = 250;

    private const int EdgeTlv = 2;
    private const int RisksTlv = 3;
    private const int CellsTlv = 4;
    private const int EdgeLength = 32;
    private const int CellLength = ArcLsa.FailureLength + 8;

    /// <summary>Bit 0: for working LSPs; bit 1: for backups.</summary>
    public byte Use { get; init; }

    /// <summary>Category A: ‖q‖.</summary>
    public int Length { get; init; }

    public uint Metric { get; init; }

    /// <summary>Category A: the part of B_q that is not the largest of <see cref="Cells"/>, in bit/s.</summary>
    public long Dedicated { get; init; }

    /// <summary>Category C: the maximal groups that hold the edge, and its SRLGs.</summary>
    public FailureId[] Risks { get; init; } = [];

    /// <summary>Categories B and D: B_q^v for border routers and for groups.</summary>
    public GCell[] Cells { get; init; } = [];

    /// <summary>Category E: γ_q, in bit/s.</summary>
    public long Residual { get; init; }

    public static LsaKey Key(int edge, int part, Ipv4 router) =>
        LsaKey.Opaque(Opaque, ArcLsaId.Of(edge, part), router) with { Type = Scope };

    public static bool Is(LsaKey key) => key.Type == Scope && key.OpaqueType == Opaque;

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
                var (kind, use) = ((EdgeLsaKind)value.U8(), value.U8());
                edge = new EdgeLsa(kind, value.U16(), name.Value, value.Address())
                {
                    Use = use,
                    Length = (int)Math.Clamp(value.U32(), 1, ushort.MaxValue),
                    Metric = value.U32(),
                    Dedicated = ArcLsa.ReadBandwidth(ref value),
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
            else if (type == CellsTlv && edge is not null)
            {
                edge = edge with { Cells = new GCell[value.Rest.Length / CellLength] };
                for (var i = 0; i < edge.Cells.Length; i++)
                {
                    edge.Cells[i] = new GCell(ArcLsa.ReadFailure(ref value), ArcLsa.ReadBandwidth(ref value));
                }
            }
        }

        return edge;
    }

    /// <summary>Whether the other differs in nothing but what is booked.</summary>
    public bool HasShapeOf(EdgeLsa other) => Risks.AsSpan().SequenceEqual(other.Risks)
        && (Kind, Domain, Name, To, Use, Length, Metric) == (other.Kind, other.Domain, other.Name, other.To, other.Use,
        other.Length, other.Metric);

    /// <summary>Parts of about <paramref name="longest"/> bytes at most, which each repeat all but the cells.</summary>
    public IEnumerable<EdgeLsa> Split(int longest) =>
        Cells.Chunk(Math.Max(1, (longest - Size(0) - 3) / CellLength)).DefaultIfEmpty([])
            .Select(some => this with { Cells = some });

    public byte[] Encode()
    {
        var body = new byte[Size(Cells.Length)];
        var writer = new WireWriter(body);
        ArcLsa.WriteHeader(ref writer, Name);
        writer.Tlv(EdgeTlv, EdgeLength);
        writer.Bytes([(byte)Kind, Use]);
        writer.U16(Domain);
        writer.Address(To);
        writer.U32((uint)Length);
        writer.U32(Metric);
        writer.U64((ulong)Dedicated);
        writer.U64((ulong)Residual);
        writer.Tlv(RisksTlv, Risks.Length * ArcLsa.FailureLength);
        foreach (var risk in Risks)
        {
            ArcLsa.WriteFailure(ref writer, risk);
        }

        writer.Pad();
        writer.Tlv(CellsTlv, Cells.Length * CellLength);
        foreach (var cell in Cells)
        {
            ArcLsa.WriteFailure(ref writer, cell.Failure);
            writer.U64((ulong)cell.Bandwidth);
        }

        return body;
    }

    private int Size(int cells) =>
        ArcLsa.HeaderLength + 12 + EdgeLength + (((Risks.Length * ArcLsa.FailureLength) + 3) & ~3)
            + (((cells * CellLength) + 3) & ~3);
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

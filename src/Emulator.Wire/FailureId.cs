namespace Emulator.Wire;

internal enum FailureKind : byte
{
    Link = 1,
    Router = 2,
    Srlg = 3,
}

/// <summary>A failure's name on the wire: a link's lower interface address, a router id or an SRLG number.</summary>
internal readonly record struct FailureId(FailureKind Kind, uint Value) : IComparable<FailureId>
{
    /// <summary>The name as one number: the kind in the upper 32 bits, and the value in the lower.</summary>
    public long Number => ((long)Kind << 32) | Value;

    public static FailureId Of(long number) => new((FailureKind)(number >> 32), (uint)number);

    public int CompareTo(FailureId other) => Number.CompareTo(other.Number);

    public override string ToString() =>
        Kind switch
        {
            FailureKind.Link => $"link {new Ipv4(Value)}",
            FailureKind.Router => $"router {new Ipv4(Value)}",
            _ => $"SRLG {Value}",
        };
}

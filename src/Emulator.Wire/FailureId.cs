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
    public int CompareTo(FailureId other) => Kind != other.Kind ? Kind - other.Kind : Value.CompareTo(other.Value);

    public override string ToString() => Kind switch
    {
        FailureKind.Link => $"link {new Ipv4(Value)}",
        FailureKind.Router => $"router {new Ipv4(Value)}",
        _ => $"SRLG {Value}",
    };
}

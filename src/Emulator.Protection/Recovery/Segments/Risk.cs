namespace Emulator.Protection.Recovery.Segments;

internal enum RiskKind
{
    Link,
    Router,
    Srlg,

    /// <summary>
    /// A shared risk virtual edge group (Truong, definition 4): how failures inside a domain are known outside it.
    /// </summary>
    Group,
}

/// <summary>
/// A failure by name, so that views with different vertices agree on it. The planner names by index, routers by address.
/// </summary>
internal readonly record struct Risk(RiskKind Kind, uint Id) : IComparable<Risk>
{
    public static Risk OfRouter(uint router) => new(RiskKind.Router, router);

    public int CompareTo(Risk other) => Kind != other.Kind ? (int)Kind - (int)other.Kind : Id.CompareTo(other.Id);
}

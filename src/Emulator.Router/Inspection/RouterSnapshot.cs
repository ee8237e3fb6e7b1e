using Emulator.Router.Forwarding;
using Emulator.Router.Lsps;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Router.Tunnels;
using Emulator.Wire;
using Emulator.Wire.Bfd;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Inspection;

/// <summary>
/// A copy of a router's tables at one moment: all that anyone outside the router gets to see. Bandwidth is in bit/s.
/// </summary>
internal sealed record RouterSnapshot(
    string Name,
    Ipv4 RouterId,
    IReadOnlyList<PortSnapshot> Ports,
    IReadOnlyList<TunnelSnapshot> Tunnels,
    IReadOnlyList<LspSnapshot> Lsps,
    IReadOnlyList<LabelSnapshot> Labels,
    IReadOnlyList<LsaHeader> Database,
    IReadOnlyDictionary<ControlProtocol, Traffic> Sent,
    IReadOnlyDictionary<DropReason, long> Drops
)
{
    public IReadOnlyList<BranchSnapshot> Branches { get; init; } = [];

    public IReadOnlyList<RouteSnapshot> Routes { get; init; } = [];

    public IReadOnlyList<RepairSnapshot> Repairs { get; init; } = [];

    public static RouterSnapshot Of(LabelSwitchRouter router) =>
        new(
            router.Config.Name,
            router.Config.RouterId,
            [.. router.Area.Interfaces.Select(link => PortSnapshot.Of(router, link))],
            router.DescribeTunnels(),
            [
                .. router.Rsvp.Lsps.All.Select(lsp => new LspSnapshot(
                    lsp.Name,
                    lsp.Key,
                    lsp.Downstream is { } next ? router.Ledgers[next.Port.Index].Find(lsp.Key)?.Kind : null,
                    lsp.Upstream is { IsRemote: false } previous ? previous.Port.Index : null,
                    lsp.InLabel,
                    lsp.Downstream?.Port.Index,
                    lsp.Out?.Label,
                    lsp.ReturnLabel
                )),
            ],
            [
                .. router
                    .Labels.Entries.OrderBy(entry => entry.Key)
                    .Select(entry =>
                        LabelSnapshot.Of(entry.Key, entry.Value) with
                        {
                            IsSid = router.Labels.Reserved.Contains(entry.Key),
                        }
                    ),
            ],
            new DatabaseSnapshot(router.Area.Database, router.Now),
            router.Counters.SentByProtocol(),
            router.Counters.DropsByReason()
        )
        {
            Branches = router.DescribeBranches(),
            Routes = RouteSnapshot.Of(router),
            Repairs = router.DescribeRepairs(),
        };
}

/// <summary>An interface, its neighbour, and the books of the arc that leaves by it.</summary>
internal sealed record PortSnapshot(
    string Name,
    Ipv4 Address,
    bool Carrier,
    Ipv4? Neighbour,
    NeighbourState State,
    BfdSnapshot? Bfd,
    long? Capacity,
    long Working,
    long Spare,
    IReadOnlyList<GCell> Row,
    IReadOnlyList<FmtEntry> Fmt
)
{
    /// <summary>The rows of the virtual edges over the arc. They are in the FMT, and apart from its own row.</summary>
    public IReadOnlyList<GCell[]> Pools { get; init; } = [];

    /// <summary>Whether the link, or the whole router, is drained.</summary>
    public bool Drained { get; init; }

    /// <summary>All routers that have been heard on the link, refused ones too.</summary>
    public IReadOnlyList<NeighbourSnapshot> Heard { get; init; } = [];

    public static PortSnapshot Of(LabelSwitchRouter router, OspfInterface link)
    {
        var port = link.Port;
        var ledger = router.Ledgers[link.Port.Index];
        var bfd =
            router.Monitors[port.Index].Session is { } session && !port.Config.Passive
                ? new BfdSnapshot(session.State, session.TransmitInterval, session.DetectionTime)
                : null;
        return new(
            port.Config.Name,
            port.Address,
            port.Carrier,
            link.Neighbour?.RouterId,
            link.Neighbour?.State ?? NeighbourState.Down,
            bfd,
            port.Config.Capacity,
            ledger.Working,
            ledger.Spare,
            ledger.Row(),
            ledger.Fmt()
        )
        {
            Pools = ledger.Pools.Rows(),
            Drained = port.IsDrained,
            Heard = NeighbourSnapshot.Of(link),
        };
    }
}

internal sealed record BfdSnapshot(BfdState State, TimeSpan TransmitInterval, TimeSpan DetectionTime);

/// <param name="Booked">Null at the tail, which has no outgoing arc.</param>
internal sealed record LspSnapshot(
    string Tunnel,
    LspKey Key,
    BookingKind? Booked,
    int? InPort,
    int? InLabel,
    int? OutPort,
    int? OutLabel,
    int? ReturnLabel = null
);

/// <param name="OutPort">Null for a label that is popped here.</param>
internal sealed record LabelSnapshot(int InLabel, int? OutPort, int? OutLabel)
{
    /// <summary>Where the outgoing label is a bypass tunnel's, the merge point's label under it.</summary>
    public int? Beneath { get; init; }

    /// <summary>Whether the IGP gave it out, for a segment.</summary>
    public bool IsSid { get; init; }

    /// <summary>All its ways out, where there are several, or more than two labels. The other fields then show only the first.</summary>
    public IReadOnlyList<ExitSnapshot>? Exits { get; init; }

    public static LabelSnapshot Of(int label, LabelHop? hop) =>
        hop is null
            ? new(label, OutPort: null, OutLabel: null)
            : new(label, hop.NextHop.Port.Index, hop.Above is [var outer, ..] ? outer : hop.Label)
            {
                Beneath = hop.Above switch
                {
                    [] => null,
                    [_] => hop.Label,
                    [_, var second, ..] => second,
                },
                Exits = hop is { Others: [], Above.Length: < 2 } ? null : ExitSnapshot.Of(hop),
            };
}

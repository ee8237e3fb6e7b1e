using Emulator.Protection.Recovery.SegmentRouting;
using Emulator.Router.Configuration;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Recovery.SegmentRouting;

/// <summary>Floods this router's blocks of labels, its node SID, and two adjacency SIDs for each neighbour (RFC 8665).</summary>
internal sealed class SidAdvertiser
{
    private const int GlobalBlockSize = RouterConfig.GlobalBlockSize;
    private const int LocalBlockSize = 1000;

    private readonly RouterContext router;
    private readonly OspfArea area;
    private readonly SegmentRoutingScheme scheme;
    private readonly Alarm advertise;

    public SidAdvertiser(RouterContext router, OspfArea area, SegmentRoutingScheme scheme)
    {
        this.router = router;
        this.area = area;
        this.scheme = scheme;
        Blocks = new LabelRange(scheme.BlockStart - LocalBlockSize, LocalBlockSize + GlobalBlockSize);
        advertise = router.Timers.Create(Advertise);
        advertise.Set(TimeSpan.Zero);
        area.Formed += _ => advertise.Within(TimeSpan.Zero);
        area.Lost += _ => advertise.Within(TimeSpan.Zero);
        area.Elected += () => advertise.Within(TimeSpan.Zero);
    }

    /// <summary>The local block, and the global one that follows it.</summary>
    public LabelRange Blocks { get; }

    /// <summary>The same after a restart. The protected ones fill the first half of the local block; a port beyond it has none.</summary>
    public int? AdjacencyLabel(int port, bool isProtected) =>
        port < LocalBlockSize / 2 ? Blocks.First + port + (isProtected ? 0 : LocalBlockSize / 2) : null;

    private void Advertise()
    {
        var information = new RouterInformationLsa
        {
            RunsSpf = true,
            GlobalBlock = [new LabelRange(scheme.BlockStart, GlobalBlockSize)],
            LocalBlock = [new LabelRange(Blocks.First, LocalBlockSize)],
            MaxLabels = scheme.MaxLabels,
        };

        var node = new PrefixSid(new Ipv4Prefix(router.RouterId, 32), (uint)router.Config.NodeSidOrDefault(), IsNode: true);
        area.Own.Say(LsaKey.Opaque(RouterInformationLsa.Opaque, 0, router.RouterId), information.Encode());
        area.Own.Say(LsaKey.Opaque(ExtendedPrefixLsa.Opaque, 1, router.RouterId), new ExtendedPrefixLsa([node]).Encode());
        foreach (var link in area.Interfaces)
        {
            var key = LsaKey.Opaque(ExtendedLinkLsa.Opaque, link.Port.Index + 1, router.RouterId);
            if (
                link is { IsShared: false, Neighbour: { State: NeighbourState.Full } neighbour }
                && Describe(link, neighbour) is { Sids: [_, ..] } lsa
            )
            {
                area.Own.Say(key, lsa.Encode());
            }
            else
            {
                area.Own.Withdraw(key);
            }
        }
    }

    private ExtendedLinkLsa Describe(OspfInterface link, OspfNeighbour neighbour)
    {
        var designated = link.Designation.Designated;
        Ipv4? named = link.IsBroadcast && designated != neighbour.NextHop.Address ? neighbour.RouterId : null;
        return new ExtendedLinkLsa(
            link.IsBroadcast
                ? new RouterLink(RouterLinkType.Transit, designated, link.Port.Address, 0)
                : new RouterLink(RouterLinkType.PointToPoint, neighbour.RouterId, link.Port.Address, 0),
            (AdjacencyLabel(link.Port.Index, isProtected: true), AdjacencyLabel(link.Port.Index, isProtected: false))
                is ({ } guarded, { } plain)
                ? [new AdjacencySid(guarded, IsProtected: true, named), new AdjacencySid(plain, IsProtected: false, named)]
                : []
        );
    }
}

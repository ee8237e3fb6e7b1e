using Emulator.Model;
using Emulator.Protection.Recovery.Segments;
using Emulator.Protection.Recovery.Segments.Domains;
using Emulator.Router.Forwarding;
using Emulator.Router.Ospf;
using Emulator.Router.Recovery.Segments.Domains;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Segments;

/// <summary>
/// All that a router adds for the schemes <c>segments</c> and <c>map-and-route</c>, and the owner of its recovery LSPs.
/// </summary>
internal sealed class SegmentRecovery : ILspOwner
{
    /// <summary>
    /// Recovery sessions take tunnel ids from here up, out of the way of the tunnels that begin at this router.
    /// </summary>
    private const int FirstTunnelId = 1 << 15;

    private readonly RouterContext router;
    private readonly Overlay? overlay;
    private readonly OverlayAdvertiser? advertiser;
    private readonly Dictionary<LspKey, (Branch Branch, Session Protected)> branches = [];
    private readonly Dictionary<Session, (ushort Id, int Lsps)> tunnelIds = [];
    private readonly HashSet<ushort> takenIds = [];
    private readonly Queue<Action> deferred = [];
    private readonly Alarm later;
    private readonly Alarm shorten;
    private ILspOwner? tunnels;
    private ushort lastTunnelId;
    private ushort lastLspId;

    public SegmentRecovery(
        RouterContext router,
        MapAndRoute scheme,
        OspfArea area,
        TeDatabase database,
        RsvpEngine rsvp,
        ArcLedger[] ledgers
    )
    {
        (this.router, Rsvp) = (router, rsvp);
        if (router.Config.Domain is { } domain)
        {
            overlay = new Overlay(router, area.Database);
            Boundary = new DomainBoundary(router, domain, database, overlay);
            router.Alias = Boundary.Aliases.Of(router.RouterId);
        }

        var rules = scheme.Rules with { CoversRouters = router.Settings.Protection.Against is Against.Nodes or Against.All };
        Edges = new EdgeDatabase(router, rules, database, overlay, Boundary?.Aliases);
        if (Boundary is not null && Array.Exists(router.Ports, port => port.Config.Foreign))
        {
            Mapper = new DomainMapper(router, area, database, overlay!, Boundary.Aliases, scheme.Mapping);
            Expander = new RouteExpander(router, Edges, Mapper);
            advertiser = new OverlayAdvertiser(router, area, database, ledgers, Boundary, Mapper);
        }

        Protectors = new ProtectorQueue(router, Edges);
        HeadEnd = new SegmentHeadEnd(router, Edges);
        router.LspExtension = Signalling = new SegmentSignalling(router, this);
        later = router.Timers.Create(RunDeferred);
        shorten = router.Timers.Create(OfferShorterTails);
        Edges.TopologySettled += TopologySettled;
    }

    public RsvpEngine Rsvp { get; }

    public EdgeDatabase Edges { get; }

    public SegmentSignalling Signalling { get; }

    public ProtectorQueue Protectors { get; }

    public SegmentHeadEnd HeadEnd { get; }

    /// <summary>Null unless domains are hidden.</summary>
    public DomainBoundary? Boundary { get; }

    /// <summary>Null except at a border router.</summary>
    public DomainMapper? Mapper { get; }

    /// <summary>Null except at a border router.</summary>
    public RouteExpander? Expander { get; }

    /// <summary>Puts itself between signalling and the head-end, to take out the news of recovery LSPs.</summary>
    public void Attach() => (tunnels, Rsvp.Lsps.Owner) = (Rsvp.Lsps.Owner, this);

    public string? Unsettled() =>
        Edges.IsChanging ? "is taking in a change of topology"
        : Mapper?.IsPending == true || advertiser?.IsPending == true ? "has virtual edges to advertise"
        : shorten.IsSet ? "is waiting to restore a path to a tail"
        : Protectors.Unsettled()
            ?? (
                later.IsSet || Signalling.All.Any(lsp => lsp.Branch is { IsChanging: true })
                    ? "is signalling recovery LSPs"
                    : null
            );

    public void Defer(Action action)
    {
        deferred.Enqueue(action);
        later.Within(TimeSpan.Zero);
    }

    /// <summary>What to call a router in a recovery LSP: an inner one goes by its alias if the LSP leaves the domain.</summary>
    public Ipv4 NameOf(Ipv4 routerId, Edge[] route) =>
        Boundary?.IsPublic(routerId) == false && (route.Length == 0 || Array.Exists(route, edge => edge.Kind != EdgeKind.Inner))
            ? Boundary.Aliases.Of(routerId)
            : routerId;

    public bool IsNameOf(Ipv4 routerId, Ipv4 name) => name == routerId || name == Boundary?.Aliases.Of(routerId);

    /// <summary>Inside a domain its failures go by their own names, which share better than the groups that cover them.</summary>
    public Risk[] Pooled(Risk[] activating, bool onInnerArc) =>
        onInnerArc && Boundary is not null ? Array.FindAll(activating, risk => !Boundary.Aliases.IsOwnGroup(risk)) : activating;

    /// <summary>
    /// The recovery LSPs of one tunnel have one tunnel id, so that an old and a new one count once where they meet.
    /// </summary>
    public LspKey NewKey(Branch branch, Session protectedSession, Ipv4 name, Ipv4 merge)
    {
        var (id, count) = tunnelIds.GetValueOrDefault(protectedSession);
        for (var tried = 0; count == 0 && tried < FirstTunnelId && (tried == 0 || !takenIds.Add(id)); tried++)
        {
            id = (ushort)(FirstTunnelId | ++lastTunnelId);
        }

        tunnelIds[protectedSession] = (id, count + 1);
        LspKey key;
        do
        {
            key = new LspKey(new Session(merge, id, name), new Sender(name, (ushort)(FirstTunnelId | ++lastLspId)));
        } while (!branches.TryAdd(key, (branch, protectedSession)));

        return key;
    }

    public void Close(LspKey key)
    {
        branches.Remove(key, out var closed);
        var (id, count) = tunnelIds[closed.Protected];
        tunnelIds[closed.Protected] = (id, count - 1);
        if (count == 1)
        {
            tunnelIds.Remove(closed.Protected);
            takenIds.Remove(id);
        }

        if (Rsvp.Lsps.Find(key) is { } state)
        {
            Rsvp.Lsps.Tear(state);
        }
    }

    /// <summary>Sends a PathErr up a working LSP, and leaves its state.</summary>
    public void Report(SegmentLsp lsp, RsvpError error)
    {
        if (!lsp.IsRemoved && !Signalling.Intercepts(lsp.State, error))
        {
            lsp.State.Upstream?.Send(RsvpMessages.PathErr(lsp.State.Path, error));
        }
    }

    /// <summary>Gives up a working LSP whose recovery LSP has failed while in use.</summary>
    public void Abandon(SegmentLsp lsp, Ipv4 where)
    {
        if (!lsp.IsRemoved)
        {
            Rsvp.Lsps.Fail(lsp.State, new RsvpError(where, 0, RsvpErrorCode.RoutingProblem, RsvpErrorValue.NoRoute));
        }
    }

    public void Established(LspKey lsp, LabelHop hop)
    {
        if (branches.TryGetValue(lsp, out var entry))
        {
            entry.Branch.Established(hop);
        }
        else
        {
            tunnels!.Established(lsp, hop);
        }
    }

    public void Lost(LspKey lsp, RsvpError? error, Notice notice)
    {
        if (branches.TryGetValue(lsp, out var entry))
        {
            entry.Branch.Lost(error);
        }
        else if (Signalling.Find(lsp) is { IsHeld: true } held)
        {
            Rsvp.Lsps.Tear(held.State);
        }
        else
        {
            tunnels!.Lost(lsp, error, notice);
        }
    }

    private void RunDeferred()
    {
        while (deferred.TryDequeue(out var action))
        {
            action();
        }
    }

    private void TopologySettled()
    {
        foreach (var lsp in overlay is null ? [] : Signalling.All.Where(lsp => lsp.Branch?.Key is not null).ToList())
        {
            lsp.Branch?.Signal();
        }

        shorten.Set(TimeSpan.Zero);
    }

    /// <summary>
    /// A head-end cannot see that a link has come back inside the tail's domain, so the border router tells it (RFC 4736).
    /// </summary>
    private void OfferShorterTails()
    {
        var expanded = Signalling.All.Where(lsp =>
            lsp.ToTail is not null && lsp.State.Path.Protection is not { Protecting: true }
        );
        foreach (var lsp in router.Settings.Protection.Revert ? expanded.ToList() : [])
        {
            var view = Edges.Loaded();
            var request = new SegmentRequest(
                router.RouterId.Value,
                lsp.Tail.Value,
                WireBandwidth.Bits(lsp.State.Path.Tspec?.Rate ?? 0)
            )
            {
                StaysInside = true,
            };
            if (
                view.Resolve(request.From, lsp.Ahead, lsp.Tail) is not { } current
                || SegmentRouting.Shorter(view.Open, Edges.Rules, request with { Protected = lsp.Protector is not null }, current)
                    is not { } better
            )
            {
                continue;
            }

            if (
                view.WholeSince(better) + router.Settings.Protection.WaitToRestore - router.Now is var wait
                && wait > TimeSpan.Zero
            )
            {
                shorten.Within(wait);
            }
            else
            {
                Report(lsp, new RsvpError(router.RouterId, 0, RsvpErrorCode.Notify, SegmentErrorValue.PreferablePathExists));
            }
        }
    }
}

using Emulator.Router.Lsps;
using Emulator.Router.Recovery.Segments.Domains;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Segments;

/// <summary>
/// Segment recovery's part in RSVP (RFC 4873). A failure tears the working LSP down between the branch before it and the next
/// merge node after it; those two keep the rest alive, joined by the recovery LSP, until the head-end has made a new one.
/// </summary>
internal sealed class SegmentSignalling(RouterContext router, SegmentRecovery recovery) : ILspExtension
{
    private readonly Dictionary<LspKey, SegmentLsp> lsps = [];

    // Working LSPs, as an ASSOCIATION names them.
    private readonly Dictionary<Sender, SegmentLsp> bySender = [];
    private SegmentLsp prepared = new();

    public IEnumerable<SegmentLsp> All => lsps.Values;

    public SegmentLsp? Find(LspKey key) => lsps.GetValueOrDefault(key);

    public (RsvpMessage Path, RsvpError? Problem) Prepare(RsvpMessage path, RsvpNeighbour? from)
    {
        var key = LspKey.Of(path);
        var known = Find(key) is { IsHeld: false } found && found.State.Upstream == from ? found : null;
        var lsp = prepared = known ?? new SegmentLsp();
        if (from?.Port.Config.Foreign == true && recovery.Boundary is { } boundary)
        {
            path = boundary.Unmask(path);
        }

        if (known is null && IsRecoveryLsp(path) && router.Owns(key.Session.Tail) && Protected(path) is null)
        {
            return (path, RsvpErrors.BadStrictNode(from?.Port.Address ?? router.RouterId));
        }

        ExplicitHop[] onward = [.. path.ExplicitRoute.SkipWhile(hop => router.Owns(hop.Address))];
        (path, var problem) = recovery.Expander?.Expand(path, onward, lsp) ?? (path, null);
        lsp.Ahead = lsp.ToTail ?? Array.ConvertAll(onward, hop => hop.Address);
        if (path.Protection is { Protecting: false } && (from is null || lsp.ToTail is not null))
        {
            lsp.Chooser ??= new SegmentChooser(router, recovery, lsp);
        }

        return (WithRoutes(path, lsp, lsp.Chooser?.Routes ?? SecondaryRoute.In(path)), problem);
    }

    public void Accepted(LspState state)
    {
        var lsp = prepared;
        if (Find(state.Key) != lsp)
        {
            Begin(lsp, state);
        }

        recovery.Ingress.Lsps.Defer(() => UpdateBranch(lsp));
    }

    /// <summary>Sends the working LSP's Path on again, with the secondary routes that have been chosen now.</summary>
    public void Resignal(SegmentLsp lsp, SecondaryRoute[] routes)
    {
        var path = WithRoutes(lsp.State.Path, lsp, routes);
        recovery.Ingress.Lsps.Accept(lsp.State, path, [.. path.ExplicitRoute.SkipWhile(hop => router.Owns(hop.Address))]);
        UpdateBranch(lsp);
    }

    public bool GoesOn(LspState state) => IsRecoveryLsp(state.Path);

    public Booking Adjust(Booking booking, RsvpMessage path)
    {
        var pool = IntraPathObject.In(path);
        var failures = recovery.Pooled(
            Array.ConvertAll(booking.Failures, Aliases.FromWire),
            onInnerArc: pool is null && !Leaves(path)
        );
        return booking with { Pool = pool, Failures = Array.ConvertAll(failures, Aliases.ToWire) };
    }

    public void Reserved(LspState state)
    {
        if (Find(state.Key) is not { } lsp)
        {
            return;
        }

        lsp.Merging.ForEach(Splice);
        if (lsp.Chooser is { HasPlanned: false })
        {
            lsp.Chooser.RequestReview(recovery.NextTurn());
        }

        lsp.Branch?.RequestReview();
    }

    public void Removed(LspState state)
    {
        if (Find(state.Key) is not { } lsp || lsp.State != state)
        {
            return;
        }

        lsps.Remove(state.Key);
        lsp.IsRemoved = true;
        if (bySender.GetValueOrDefault(state.Key.Sender) == lsp)
        {
            bySender.Remove(state.Key.Sender);
        }

        lsp.MergesInto?.Merging.Remove(lsp);
        if (lsp.Chooser is not null)
        {
            recovery.Ingress.Reviews.Remove(lsp.Chooser);
        }

        // What follows changes other LSPs, so it waits until the change that removed this one is complete.
        recovery.Ingress.Lsps.Defer(() => Release(lsp));
    }

    public bool Holds(LspState state)
    {
        if (Find(state.Key) is not { Merging.Count: > 0 } lsp)
        {
            return false;
        }

        lsp.IsHeld = true;
        recovery.Ingress.Lsps.DropUpstream(state);
        return true;
    }

    public RsvpError? Notified(LspState state, RsvpError error)
    {
        var blamed = Blame(state, error);
        if (
            Find(state.Key) is not { } lsp
            || (lsp.Branch is null && lsp.ToTail is null)
            || state.Path.Protection is { Protecting: true }
        )
        {
            return blamed;
        }

        // Branches further upstream have not booked for this failure, so they must not take it for theirs.
        var notice = router.Owns(error.Node) ? Notice.Local : Notice.Notify;
        return error.Value == RsvpErrorValue.LspLocallyFailed && lsp.Branch?.Switch(error, notice) == true
            ? null
            : blamed with
            {
                Value = SegmentErrorValue.LspFailure,
            };
    }

    /// <summary>A branch's news that it has no recovery LSP is for the router that chose the segment.</summary>
    public bool Intercepts(LspState state, RsvpError error)
    {
        if (error is not { Code: RsvpErrorCode.RoutingProblem, Value: SegmentErrorValue.ProtectionFailed })
        {
            return false;
        }

        var chooser = Find(state.Key)?.Chooser;
        chooser?.BackOff.Refused([error.Node]);
        chooser?.RequestReview(recovery.NextTurn() + recovery.Edges.Hold);
        return state.Upstream is null || chooser is not null;
    }

    public RsvpError Blame(LspState state, RsvpError error) =>
        Find(state.Key) switch
        {
            { ToTail: not null } => error with { Node = router.RouterId },
            { IntraPath: { } path } when !recovery.Boundary!.IsPublic(error.Node) => error with { Node = path.Name },
            _ => error,
        };

    public RsvpMessage Conceal(RsvpMessage message) => recovery.Boundary?.Conceal(message) ?? message;

    /// <summary>Other backups belong to their tunnel's own session or, like a bypass tunnel, name no LSP that they protect.</summary>
    private static bool IsRecoveryLsp(RsvpMessage path) =>
        path is { Protection.Protecting: true, Association: not null, Session.TunnelId: >= Ingress.FirstBackupTunnelId };

    private RsvpMessage WithRoutes(RsvpMessage path, SegmentLsp lsp, SecondaryRoute[] routes)
    {
        lsp.Routes = routes;
        path = SecondaryRoute.Put(path, routes.Where(route => !router.Owns(route.Branch)));
        return Leaves(path) ? recovery.Boundary!.Mask(path) : path;
    }

    private bool Leaves(RsvpMessage path) =>
        recovery.Expander is not null
        && path.ExplicitRoute.SkipWhile(hop => router.Owns(hop.Address))
            .Take(1)
            .Any(next => Array.Exists(router.Ports, port => port.Config.Foreign && port.Config.Address.Contains(next.Address)));

    private SegmentLsp? Protected(RsvpMessage path) =>
        path.Association is { } association ? bySender.GetValueOrDefault(new Sender(association.Source, association.Id)) : null;

    private void Begin(SegmentLsp lsp, LspState state)
    {
        lsp.State = state;
        lsp.IsRemoved = false;
        lsps[state.Key] = lsp;
        lsp.IntraPath?.Lsps += 1;
        if (lsp.Chooser is not null)
        {
            recovery.Ingress.Reviews.Add(lsp.Chooser);
        }

        if (state.Path.Protection is not { Protecting: true })
        {
            bySender[state.Key.Sender] = lsp;
        }
        else if (
            state.Downstream is null
            && IsRecoveryLsp(state.Path)
            && Protected(state.Path) is { } working
            && !router.Owns(working.Tail)
        )
        {
            // At the tunnel's own tail the label is popped like any other.
            (lsp.MergesInto = working).Merging.Add(lsp);
            Splice(lsp);
        }
    }

    /// <summary>At a merge node, the recovery LSP's label leads to where the working LSP's does.</summary>
    private void Splice(SegmentLsp merging)
    {
        if (merging.MergesInto!.State.Out is { } hop)
        {
            recovery.Ingress.Lsps.Reserve(merging.State, hop);
        }
    }

    private void UpdateBranch(SegmentLsp lsp)
    {
        var route = lsp.Routes is [var first, ..] && router.Owns(first.Branch) ? first : null;
        if (lsp.IsRemoved || lsp.Branch is { IsSwitched: true })
        {
            return;
        }

        if (lsp.Branch?.Route != route)
        {
            lsp.Branch?.Close();
            lsp.Branch = route is null ? null : new Branch(recovery, lsp, route);
        }

        lsp.Branch?.RequestReview();
    }

    private void Release(SegmentLsp removed)
    {
        removed.Branch?.Close();
        removed.Branch = null;
        if (removed.IntraPath is not null)
        {
            recovery.Mapper!.Left(removed.IntraPath);
        }

        foreach (var merging in removed.Merging.ToList())
        {
            recovery.Ingress.Lsps.Fail(merging.State, RsvpErrors.NoRoute(router.RouterId));
        }

        if (removed.MergesInto is { IsHeld: true, IsRemoved: false, Merging.Count: 0 } held)
        {
            recovery.Ingress.Lsps.Tear(held.State);
        }
    }
}

using Emulator.Protection.Recovery.Segments;
using Emulator.Router.Forwarding;
using Emulator.Router.HeadEnd;
using Emulator.Router.Recovery.Segments.Domains;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Segments;

/// <summary>
/// A segment's head (RFC 4873, 4.2): it signals the recovery LSP, and switches to it without asking the head-end.
/// </summary>
internal sealed class Branch
{
    /// <summary>Leaves the router that chose the segment time to choose another, before the same one is tried again.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly RouterContext router;
    private readonly SegmentRecovery recovery;
    private readonly SegmentLsp working;
    private readonly Retries retries;
    private readonly Alarm retry;
    private readonly TableWrite switchWritten;
    private RsvpMessage? path;

    public Branch(RouterContext router, SegmentRecovery recovery, SegmentLsp working, SecondaryRoute route)
    {
        (this.router, this.recovery, this.working, Route) = (router, recovery, working, route);
        retries = new Retries(router);
        retry = router.Timers.Create(Signal);
        switchWritten = router.TableWriter.Create(CompleteSwitch);
    }

    public SecondaryRoute Route { get; }

    /// <summary>The recovery LSP, while it is being signalled or is up.</summary>
    public LspKey? Key { get; private set; }

    /// <summary>Null until the recovery LSP's Resv has arrived.</summary>
    public LabelHop? Out { get; private set; }

    public bool IsSwitched { get; private set; }

    public bool IsChanging => switchWritten.IsPending || (Out is null && !Route.IsBare && !retries.IsBlocked);

    private Ipv4 Merge => Route.Route[^1].Address;

    private Ipv4[] Hops => [.. (Route.Route[^1].Loose ? Route.Route : Route.Route[..^1]).Select(hop => hop.Address)];

    /// <summary>
    /// Signals the recovery LSP or, where a new mapping has renamed the failures of its duty, changes its Path.
    /// </summary>
    public void Signal()
    {
        if (Route.IsBare || IsSwitched || retry.IsSet || working.State.Out is null)
        {
            return;
        }

        var view = recovery.Edges.Shape;
        if (view.Resolve(router.RouterId.Value, Duty(view), working.Tail) is not [_, ..] duty)
        {
            // Our database may only be behind that of the router that chose the segment.
            if (Key is null)
            {
                Failed(null);
            }

            return;
        }

        // A foreign branch cannot resolve hops that are masked, but then it is a border router, and has nothing to hide.
        var backup = view.Resolve(router.RouterId.Value, Hops, working.Tail) ?? [];
        var failures = Array.ConvertAll(Failures(view, duty), Aliases.ToWire);
        if (Key is null || !failures.AsSpan().SequenceEqual(path!.PrimaryPathRoute))
        {
            Key ??= recovery.NewKey(this, working.State.Key.Session, recovery.NameOf(router.RouterId, backup), Merge);
            recovery.Rsvp.Originate(path = RecoveryPath(Key.Value, failures));
        }
    }

    public void Established(LabelHop hop)
    {
        Out = hop;
        retries.Reset();
        if (IsSwitched && !switchWritten.IsPending)
        {
            recovery.Rsvp.Lsps.Reserve(working.State, hop, []);
        }
    }

    public void Lost(RsvpError? error)
    {
        Close();
        if (IsSwitched)
        {
            recovery.Abandon(working, error?.Node ?? router.RouterId);
        }
        else
        {
            Failed(error?.Node);
        }
    }

    /// <summary>Takes the traffic off a failed working segment, if the recovery LSP is there to take it.</summary>
    public bool Switch(RsvpError error, Notice notice)
    {
        if (Out is null || recovery.Rsvp.Lsps.Find(Key!.Value) is null)
        {
            return false;
        }

        IsSwitched = true;
        router.Host.Report(
            new LspLost(
                working.Tunnel,
                working.State.Key.Sender.LspId,
                LspRole.Working,
                CarriedTraffic: true,
                LossCause.LinkFailed,
                notice,
                error.Node
            )
        );
        recovery.Rsvp.Lsps.DropDownstream(working.State);
        switchWritten.Request();
        return true;
    }

    public void Close()
    {
        retry.Cancel();
        switchWritten.Cancel();
        if (Key is { } key)
        {
            recovery.Close(key);
        }

        (Key, Out) = (null, null);
    }

    /// <summary>The working edges up to the next router that has a secondary route.</summary>
    private IEnumerable<Ipv4> Duty(EdgeView view)
    {
        var (at, until) = (router.RouterId.Value, working.Routes.ElementAtOrDefault(1)?.Branch.Value);
        foreach (var hop in working.Ahead.TakeWhile(hop => at != until && hop != working.Tail))
        {
            yield return hop;
            at = view.Find(at, hop)?.To ?? 0;
        }
    }

    private Risk[] Failures(EdgeView view, Edge[] duty)
    {
        var routers = duty.Select(edge => new Ipv4(edge.To))
            .Where(id => recovery.Edges.Rules.CoversRouters && !recovery.IsNameOf(id, Merge));
        var cover = Array.Exists(duty, edge => edge.Kind == EdgeKind.Inner) ? view.Cover : [];
        return
        [
            .. duty.SelectMany(edge => edge.Risks)
                .Concat(routers.Select(id => Risk.OfRouter(id.Value)))
                .Concat(cover)
                .Distinct()
                .Order(),
        ];
    }

    /// <summary>A clone of the working Path, with a session of its own from this router to the merge node.</summary>
    private RsvpMessage RecoveryPath(LspKey key, FailureId[] failures) =>
        working.State.Path with
        {
            Session = key.Session,
            Sender = key.Sender,
            ExplicitRoute = Route.Route,
            RecordRoute = [],
            Unknown = [],
            Protection = new Wire.Rsvp.Protection
            {
                Protecting = true,
                Secondary = Route.Type == LspProtectionType.ReroutingWithoutExtraTraffic,
                LspFlags = Route.Type,
            },
            Association = new Association(Association.Recovery, working.State.Key.Sender.LspId, working.State.Key.Sender.Address),
            PrimaryPathRoute = failures,
        };

    private void Failed(Ipv4? where)
    {
        retries.Refused(null);
        retry.Set(retries.NotBefore - router.Now + (where is null ? TimeSpan.Zero : Patience));
        recovery.Report(
            working,
            new RsvpError(where ?? router.RouterId, 0, RsvpErrorCode.RoutingProblem, SegmentErrorValue.ProtectionFailed)
        );
    }

    /// <summary>
    /// Traffic moves first. Then the backup's hops hear that it is in use, and the head-end that it should reroute.
    /// </summary>
    private void CompleteSwitch()
    {
        recovery.Rsvp.Lsps.Reserve(working.State, Out!, []);
        router.Host.Report(new SegmentSwitched(working.Tunnel, working.State.Key.Sender.LspId, Hops));
        recovery.Rsvp.Originate(
            path = path! with { Protection = path.Protection!.Value with { Secondary = false, Operational = true } }
        );
        recovery.Report(working, new RsvpError(router.RouterId, 0, RsvpErrorCode.Notify, SegmentErrorValue.LocallyRepaired));
    }
}

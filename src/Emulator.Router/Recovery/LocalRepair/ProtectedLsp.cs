using Emulator.Protection.Recovery.LocalRepair;
using Emulator.Router.HeadEnd;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>
/// An LSP at a point of local repair (RFC 4090, 6): it keeps a backup ready, and switches without asking anyone.
/// </summary>
internal sealed class ProtectedLsp
{
    private readonly LocalRepairs repairs;
    private readonly TableWrite switchWritten;
    private RecordedHop[] recorded;
    private RepairStatus announced;
    private int detours;

    public ProtectedLsp(LocalRepairs repairs, LspState state, RepairWish wish, RecordedHop[] recorded)
    {
        (this.repairs, State, Wish, this.recorded) = (repairs, state, wish, recorded);
        Interface = state.Downstream!.Port.Address;
        Retries = new Retries(Router);
        switchWritten = Router.TableWriter.Create(CompleteSwitch);
    }

    public LspState State { get; }

    public RepairWish Wish { get; }

    /// <summary>Our address on the link that is protected.</summary>
    public Ipv4 Interface { get; }

    public Retries Retries { get; }

    /// <summary>The backup that is ready.</summary>
    public IBackup? Backup { get; private set; }

    /// <summary>The one that is being set up to replace it.</summary>
    public IBackup? Pending { get; private set; }

    public bool IsSwitched { get; private set; }

    /// <summary>Whether a failure is left that freed capacity might protect against.</summary>
    public bool Wanting { get; set; }

    public bool IsChanging => switchWritten.IsPending || (Pending is not null && !Retries.IsBlocked);

    private RouterContext Router => repairs.Router;

    private RepairStatus Status =>
        Backup is null
            ? RepairStatus.None
            : RepairStatus.Available
                | (IsSwitched ? RepairStatus.InUse : 0)
                | (Wish.Bandwidth > 0 ? RepairStatus.Bandwidth : 0)
                | (Backup.Route.AvoidsRouter ? RepairStatus.Node : 0);

    /// <summary>The explicit route that is left after some links from here.</summary>
    public ExplicitHop[] Beyond(int links) =>
        [
            .. State
                .Path.ExplicitRoute.SkipWhile(hop => Router.Owns(hop.Address))
                .Where((hop, index) => index >= links || hop.Loose),
        ];

    /// <summary>The label that a backup's merge point gave this LSP, from the recorded route (6.4.1).</summary>
    public int? LabelAt(BackupRoute route) =>
        route.Skipped == 1 && recorded.Length == 0
            ? State.Out?.Label
            : recorded
                .SkipWhile(hop => hop.Address != route.Merge && hop.Address != route.Arrival)
                .FirstOrDefault(hop => hop.Label is not null)
                .Label;

    public void Recorded(RecordedHop[] hops)
    {
        if (!hops.AsSpan().SequenceEqual(recorded))
        {
            recorded = hops;
            Announce();
            BackupChanged();
        }
    }

    /// <summary>Sets a backup up. The present one stays until that is ready.</summary>
    public void Use(BackupRoute route)
    {
        Pending?.Close();
        Pending =
            Wish.Method == RepairMethod.Bypass ? repairs.BypassFor(route, Wish).Admit(this, route)
            : FreeSender() is { } sender ? new Detour(repairs, this, route, sender)
            : null;
        if (Pending is null)
        {
            TryAgain(null);
        }
    }

    public void BackupChanged()
    {
        if (Pending?.Hop is not null)
        {
            Backup?.Close();
            (Backup, Pending) = (Pending, null);
            Retries.Reset();
        }

        if (IsSwitched && !switchWritten.IsPending && Backup?.Hop is { } hop)
        {
            repairs.Rsvp.Lsps.Reserve(State, hop, []);
        }

        if (Status != announced)
        {
            Announce();
        }
    }

    public void Lost(IBackup backup, Ipv4? where)
    {
        backup.Close();
        (Backup, Pending) = (backup == Backup ? null : Backup, backup == Pending ? null : Pending);
        if (repairs.Rsvp.Lsps.Find(State.Key) != State)
        {
            return;
        }

        if (IsSwitched)
        {
            repairs.Rsvp.Lsps.Fail(State, new RsvpError(Interface, 0, RsvpErrorCode.RoutingProblem, RsvpErrorValue.NoRoute));
            return;
        }

        BackupChanged();
        TryAgain(where);
    }

    /// <summary>The next link has failed. Takes the traffic off it, if a backup is ready.</summary>
    public void Switch()
    {
        if (Backup?.Hop is null || repairs.Rsvp.Lsps.Find(Backup.Key!.Value) is null)
        {
            return;
        }

        Pending?.Close();
        (Pending, IsSwitched, Wanting) = (null, true, false);
        Router.Host.Report(
            new LspLost(
                State.Path.SessionAttribute?.Name ?? "",
                State.Key.Sender.LspId,
                LspRole.Working,
                CarriedTraffic: true,
                LossCause.LinkFailed,
                Notice.Local,
                Interface
            )
        );

        // A link that has failed one way only would deliver a tear, and that would take the merge point's label away.
        State.Downstream!.Withdraw(State.PathKey);
        repairs.Rsvp.Lsps.DropDownstream(State);
        switchWritten.Request();
    }

    public void Close()
    {
        switchWritten.Cancel();
        Backup?.Close();
        Pending?.Close();
        (Backup, Pending) = (null, null);
    }

    /// <summary>
    /// Detours take turns with our addresses, so that news of an old one is not taken for the new one's (6.3.1).
    /// </summary>
    private Ipv4? FreeSender() =>
        Router
            .Ports.Select(_ => Router.Ports[detours++ % Router.Ports.Length].Address)
            .Select(address => State.Key with { Sender = State.Key.Sender with { Address = address } })
            .Where(key => repairs.Rsvp.Lsps.Find(key) is null && !repairs.Originated.ContainsKey(key))
            .Select(key => (Ipv4?)key.Sender.Address)
            .FirstOrDefault();

    private void TryAgain(Ipv4? where)
    {
        Retries.Refused(where);
        repairs.Chooser.Request(this, Router.Now);
    }

    private void Announce()
    {
        announced = Status;
        if (State is { Upstream: { } upstream, InLabel: { } label })
        {
            upstream.Advertise(State.Key, RsvpMessages.Resv(State, upstream.OurHop.Address, label, recorded, announced));
        }
    }

    /// <summary>
    /// Traffic moves first. Then the backup's hops hear of it, and the head-end that it should reroute (6.5.1).
    /// </summary>
    private void CompleteSwitch()
    {
        if (Backup is not { Hop: not null } backup || repairs.Rsvp.Lsps.Find(State.Key) != State)
        {
            return;
        }

        BackupChanged();
        Router.Host.Report(
            new SegmentSwitched(State.Path.SessionAttribute?.Name ?? "", State.Key.Sender.LspId, backup.Route.Hops)
        );
        backup.Activate();
        var news = new RsvpError(Interface, 0, RsvpErrorCode.Notify, SegmentErrorValue.LocallyRepaired);
        if (!repairs.Intercepts(State, news))
        {
            State.Upstream?.Send(RsvpMessages.PathErr(State.Path, news));
        }
    }
}

using Emulator.Daemon.Configuration;
using Emulator.Daemon.Records;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Live.Machine;
using Emulator.Model;

namespace Emulator.Live.ByHand;

/// <param name="Target">As on the command line.</param>
/// <param name="Loss">The share of frames that its links lose, if they are only lossy.</param>
internal sealed record HandFault(string Target, bool Silent = false, double? Loss = null);

/// <summary><c>fail</c> and <c>repair</c>. Failures may overlap, so those in force are kept in the lab's folder.</summary>
internal sealed class HandFaults(StandingLab lab)
{
    private const string File = "faults.json";

    private Network Network => lab.Network;

    public IReadOnlyList<HandFault> InForce => lab.Site.Folder.Read<HandFault[]>(File) ?? [];

    /// <summary>Those in force that lose every frame, as a lab file would have them.</summary>
    public List<FailEvent> Failures => AsEvents(InForce);

    public void Fail(HandFault fault)
    {
        var failure = Resolve(fault.Target);
        if (
            (fault.Silent || fault.Loss is not null)
            && failure
                .Links.Select(link => Network.Links[link])
                .FirstOrDefault(link => !lab.Site.Blueprint.IsOurs(link.A) && !lab.Site.Blueprint.IsOurs(link.B))
                is { } foreign
        )
        {
            throw new InputException(
                fault.Target,
                $"Our daemons emulate loss, and link {foreign.Name} has none at either end.",
                "Fail it by its carrier."
            );
        }

        lab.Site.Hold();
        Apply(failure, [.. Without(failure), fault]);
        if (failure.Router >= 0 && fault.Loss is null)
        {
            lab.Kill(failure.Router);
        }
        else if (failure.Router >= 0 && !lab.IsRunning(failure.Router))
        {
            // Setting a loss on a failed router ends its failure, as it does for a link.
            lab.Restart(failure.Router);
        }
    }

    /// <summary>Also restarts a router that has died by other means. False if nothing was wrong with the target.</summary>
    public bool Repair(string target)
    {
        var failure = Resolve(target);
        lab.Site.Hold();
        var remaining = Without(failure);
        var before = InForce.Count;
        Apply(failure, remaining);
        var isDead = failure.Router >= 0 && !lab.IsRunning(failure.Router);
        if (isDead)
        {
            lab.Restart(failure.Router);
        }

        return isDead || remaining.Count < before;
    }

    public Failure Resolve(string target)
    {
        if (lab.Site.Manifest.IsSupervised)
        {
            throw new InputException(
                lab.Site.Folder.Name,
                "This lab belongs to a run, which plays its own events.",
                "Use 'mplsemu up' for a lab to change by hand."
            );
        }

        var problems = new Problems(target);
        var found = new Names(Network, problems).Failure(target);
        problems.ThrowIfAny();
        return found!.Value.Failure;
    }

    private List<HandFault> Without(Failure failure) =>
        [
            .. InForce.Where(fault =>
                Resolve(fault.Target) is var other && (other.Scope, other.Name) != (failure.Scope, failure.Name)
            ),
        ];

    private List<FailEvent> AsEvents(IEnumerable<HandFault> faults) =>
        [
            .. faults
                .Where(fault => fault.Loss is null)
                .Select(fault => new FailEvent(default, fault.Target, Resolve(fault.Target), fault.Silent)),
        ];

    private void Apply(Failure changed, List<HandFault> all)
    {
        lab.Site.Folder.WriteRecord(File, all);
        var faults = new Faults(Network);
        AsEvents(all).ForEach(faults.Add);

        // Files first and daemons after, so that both directions of all links change as nearly at once as they can.
        List<Action> steps = [];
        List<WireChange> paced = [];
        foreach (var link in changed.Links)
        {
            var isCut = lab.Site.Wiring.IsCut(faults.Condition, link);
            var loss =
                1
                - all.Where(fault => Resolve(fault.Target).Links.Contains(link))
                    .Aggregate(1.0, (kept, fault) => kept * (1 - (fault.Loss ?? 0)));
            foreach (var arc in isCut ? [] : (int[])[Arc.Of(link, 0), Arc.Of(link, 1)])
            {
                steps.AddRange(Rewire(arc, Wiring.FaultOf(faults.Condition(Arc.Reverse(arc))), Math.Round(loss, 9), paced));
            }

            steps.Add(() => lab.Site.Wiring.SetCarrier(link, !isCut));
        }

        if (paced is [var first, ..])
        {
            lab.Client(first.Router).Rewire([.. paced]);
        }

        steps.ForEach(step => step());
    }

    /// <param name="paced">Collects the changes to paced routers, which are made in one request.</param>
    private IEnumerable<Action> Rewire(int arc, Fault fault, double loss, List<WireChange> paced)
    {
        var blueprint = lab.Site.Blueprint;
        var router = Network.From(arc);
        if (!blueprint.IsOurs(router))
        {
            yield break;
        }

        var port = blueprint.Addressing.Port(arc);
        var client = lab.Client(router);
        var sendLoss =
            blueprint.IsOurs(Network.To(arc)) ? 0
            : fault == Fault.None ? loss
            : 1;
        var (before, after) = lab.Reconfigure(router, config =>
            config with
            {
                Wires =
                [
                    .. config.Wires.Select(
                        (wire, index) => index == port ? wire with { Fault = fault, Loss = loss, SendLoss = sendLoss } : wire
                    ),
                ],
            }
        );

        if (blueprint.IsPaced(router))
        {
            paced.Add(new WireChange(router, port, after.Wires[port]));
            yield break;
        }

        // The first request to a daemon is slow, so one that changes nothing goes first. A router that is down reads the change
        // from its file when it restarts.
        if (client.Rewire(blueprint.Interface(arc), before.Wires[port]) is not null)
        {
            yield return () => client.Rewire(blueprint.Interface(arc), after.Wires[port]);
        }
    }
}

using Emulator.Experiments.Invariants;
using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Labs.Keys;
using Emulator.Protection;

namespace Emulator.Experiments.Judging;

/// <summary>A whole run, in either mode: settle, play the events, settle again, and judge.</summary>
internal sealed class LabRun
{
    private readonly List<Violation> violations = [];
    private readonly Dictionary<int, Plan> aftermaths = [];
    private readonly TimeSpan settledAfter;
    private readonly List<(int Arc, double Load)> settledCongestion;
    private bool timedOut;

    /// <summary>Waits for a session that has just booted to settle.</summary>
    public LabRun(LabSession session)
    {
        Session = session;
        IsSettled = Settle(out var judged);
        settledAfter = session.Network.Now;
        Settled = IsSettled && judged is not null ? judged : Snapshot();
        settledCongestion = session.Lab.Network.HasCapacities ? new TableWalk(session, Settled.Routers).Traffic.Congested() : [];
        if (IsSettled)
        {
            session.BeginProbing();
        }
    }

    public LabSession Session { get; }

    public NetworkSnapshot Settled { get; }

    /// <summary>If the network never settled, no event is played.</summary>
    public bool IsSettled { get; }

    public static RunResult Of(LabSession session) => Verdict.OnGoal(new LabRun(session).Finish(session.Lab.Events));

    public RunResult Finish(IReadOnlyList<LabEvent> events)
    {
        Play(events);
        if (Session.Applied.Count > 0)
        {
            Session.AwaitDisturbances();
            AwaitReoptimisation();
            Settle();
        }

        return Conclude();
    }

    public void Play(IReadOnlyList<LabEvent> events)
    {
        foreach (var labEvent in IsSettled ? events : [])
        {
            Session.Approach(labEvent.At, labEvent);
            if (WantsAftermath())
            {
                aftermaths[Session.Applied.Count - 1] = NetworkSnapshot.Of(Session).Plan with
                {
                    IsUnsettled = !Session.IsAtRest(),
                };
            }

            Session.Apply(labEvent);
        }
    }

    /// <summary>Ends the run as it stands.</summary>
    public RunResult Conclude()
    {
        Session.EndProbing();
        return SoFar();
    }

    /// <summary>The results up to now. The run may go on.</summary>
    public RunResult SoFar()
    {
        var final = Snapshot();
        var events = new OutageAnalysis(Session)
            .Events()
            .Select(Session.Traffic.Complete)
            .Select(
                (outcome, index) =>
                    outcome with
                    {
                        Aftermath =
                            index == Session.Applied.Count - 1 && WantsAftermath()
                                ? final.Plan
                                : aftermaths.GetValueOrDefault(index),
                    }
            )
            .ToList();
        var timed = Session.Applied.Zip(events, (applied, outcome) => (applied.At, outcome)).ToList();
        var result = new RunResult(Session.Lab, Session.Network.Mode, Settled, final, events)
        {
            SettledAfter = settledAfter,
            SettledCongestion = settledCongestion,
            Duration = Session.Network.Now,
            QueueDrops = Session.Network.QueueDrops,
            Limitations =
            [
                .. Settled.Plan.Schemes.SelectMany(scheme => FamilyAnalysis.Of(scheme).Limitations(Session.Lab)).Distinct(),
                .. Session.Limitations,
            ],
            Skipped = Session.IdleTime.Skipped,
            ProbesSent = Session.Tunnels.Sum(tunnel => tunnel.Probes.Sent),
            Caveats = [.. Session.Network.Caveats(timed), .. Session.Prober.Pauses.Caveats(timed)],
        };
        var broken = Verdict.OnInvariants(Session.Lab.Expect, [.. violations, .. Judge.Always(Session)]);
        return result with { Violations = [.. broken, .. Verdict.OnExpectations(result)] };
    }

    /// <summary>Waits for rest, and judges it. Returns whether it came.</summary>
    public bool Settle() => Settle(out _);

    /// <param name="judged">The tables at rest, if they can be read.</param>
    private bool Settle(out NetworkSnapshot? judged)
    {
        judged = null;
        // A blocked tunnel goes on trying, so only a fault that stays is one. Without acknowledgements a lost tear leaves state
        // behind, which is in order until its lifetime has run out (RFC 2205, 3.7).
        var signalling = Session.Lab.Settings.Signalling;
        var pause = TimeSpan.FromMilliseconds(250) + (2 * Session.Prober.Timeout);
        Queue<TimeSpan> patience = new(signalling.Acknowledge ? [pause, pause] : [pause, 7 * signalling.RefreshInterval, pause]);
        while (true)
        {
            var moving = Session.Settle();
            timedOut = moving is not null;
            if (moving is not null)
            {
                violations.Add(new Violation(ValueKinds.WordOf(Invariant.Settles), moving));
                return false;
            }

            // The invariants are about all routers' tables, and another vendor's cannot be read.
            var isWhole = !Enumerable.Range(0, Session.Lab.Network.Routers.Count).Any(Session.Network.IsForeign);
            judged = isWhole ? NetworkSnapshot.Of(Session) : null;
            var found = judged is null ? [] : Judge.AtRest(Session, judged).ToList();
            if (found.Count == 0 || !patience.TryDequeue(out var wait))
            {
                violations.AddRange(found.ExceptBy(violations.Select(known => known.Rule).ToList(), violation => violation.Rule));
                return true;
            }

            Session.RunUntil(Session.Network.Now + wait);
        }
    }

    private bool WantsAftermath() =>
        Session.Topology.HasDrains || Session.Applied is [.., (_, ResizeEvent or ChangeEvent { Affinities: not null })];

    /// <summary>Lets every head-end's timer run out once after the last event, for no longer than the lab's settle timeout.</summary>
    private void AwaitReoptimisation()
    {
        if (Session.Lab.Settings.Signalling.ReoptimiseTimer is { } interval && interval <= Session.Lab.SettleTimeout)
        {
            Session.Settle();
            Session.RunUntil(Session.Network.Now + interval);
        }
    }

    private NetworkSnapshot Snapshot()
    {
        var snapshot = NetworkSnapshot.Of(Session);
        return snapshot with { Plan = snapshot.Plan with { IsUnsettled = timedOut } };
    }
}

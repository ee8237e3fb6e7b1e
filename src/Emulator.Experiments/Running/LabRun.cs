using Emulator.Experiments.Probing;
using Emulator.Experiments.Results;
using Emulator.Labs;

namespace Emulator.Experiments.Running;

/// <summary>A whole run, in either mode: settle, play the events, settle again, and judge.</summary>
internal sealed class LabRun
{
    private readonly List<Violation> violations = [];
    private readonly NetworkSnapshot settled;
    private readonly TimeSpan settledAfter;

    /// <summary>Waits for a session that has just booted to settle.</summary>
    public LabRun(LabSession session)
    {
        Session = session;
        IsSettled = Settle();
        settledAfter = session.Network.Now;
        settled = NetworkSnapshot.Of(session);
        if (IsSettled)
        {
            session.BeginProbing();
        }
    }

    public LabSession Session { get; }

    /// <summary>If the network never settled, no event is played.</summary>
    public bool IsSettled { get; }

    public static RunResult Of(LabSession session) => new LabRun(session).Finish(session.Lab.Events);

    public RunResult Finish(IReadOnlyList<LabEvent> events)
    {
        foreach (var labEvent in IsSettled ? events : [])
        {
            Session.Approach(labEvent.At);
            Session.Apply(labEvent);
        }

        if (Session.Applied.Count > 0)
        {
            Settle();
        }

        Session.EndProbing();
        var result = new RunResult(Session.Lab, Session.Network.Mode, settled, NetworkSnapshot.Of(Session),
            new OutageAnalysis(Session).Events())
        {
            SettledAfter = settledAfter,
            Duration = Session.Network.Now,
            ProbesSent = Session.Tunnels.Sum(tunnel => tunnel.Probes.Sent),
        };
        return result with { Violations = [.. violations, .. Verdict.OnExpectations(result)] };
    }

    private bool Settle()
    {
        if (Session.Settle() is not { } moving)
        {
            return true;
        }

        violations.Add(new Violation("settles", moving));
        return false;
    }
}

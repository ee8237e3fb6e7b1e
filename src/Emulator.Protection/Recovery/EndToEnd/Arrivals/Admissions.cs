using Emulator.Model;

namespace Emulator.Protection.Recovery.EndToEnd.Arrivals;

/// <summary>The true state of a network in which calls come and go, each placed by an on-line scheme.</summary>
internal sealed class Admissions(IOnlineScheme scheme, FailureSet failures)
{
    private readonly List<Call> calls = [];

    public NetworkState State { get; } = new(failures, scheme.Reservation);

    /// <summary>In order of arrival.</summary>
    public IReadOnlyList<Call> Calls => calls;

    /// <summary>Admits the tunnels by priority and then in the order given, and adjusts the backups once all are in.</summary>
    public static Plan Plan(IOnlineScheme scheme, PlanRequest request)
    {
        var network = new Admissions(scheme, request.Failures);
        var admitted = new Call?[request.Tunnels.Count];
        foreach (var (done, (index, tunnel)) in request.Tunnels.Index().OrderBy(entry => entry.Item.SetupPriority).Index())
        {
            request.Stop.ThrowIfCancellationRequested();
            admitted[index] = network.Admit(tunnel);
            request.Progress?.Invoke((done + 1.0) / admitted.Length);
        }

        network.Adjust(request.Stop);
        return Protection.Plan.Of(
            scheme,
            network.State,
            [.. request.Tunnels.Select((tunnel, i) => admitted[i]?.Placement ?? new Placement(tunnel, null, null))]
        );
    }

    /// <summary>Books a working path and, where one fits, a backup. Null when the tunnel has no working path.</summary>
    public Call? Admit(Tunnel tunnel)
    {
        if (scheme.Working(State, tunnel) is not { } working)
        {
            return null;
        }

        State.AddWorking(working, tunnel.Bandwidth);
        var call = new Call(
            tunnel.Protected && scheme.Reservation != Reservation.None
                ? BackupRequest.For(failures, tunnel, working)
                : new BackupRequest(tunnel, working, [], [], Trapped: 0)
        );
        if (call.Request.Failures.Length > 0 && (call.Backup = scheme.Backup(State, call.Request)) is { } backup)
        {
            State.AddBackup(backup, call.Request.Failures, call.Request.Bandwidth);
        }

        calls.Add(call);
        return call;
    }

    public void Release(Call call)
    {
        calls.Remove(call);
        State.RemoveWorking(call.Request.Working, call.Request.Tunnel.Bandwidth);
        if (call.Backup is { } backup)
        {
            State.RemoveBackup(backup, call.Request.Failures, call.Request.Bandwidth);
        }
    }

    /// <summary>Lets a scheme that moves backups do so, pass after pass, until none moves or its limit is reached.</summary>
    public void Adjust(CancellationToken stop = default)
    {
        var moved = scheme.Reoptimises && (scheme as CandidateScheme)?.Adjustment.IsDue(State) != false;
        for (var pass = 0; moved && pass < scheme.MostPasses && !stop.IsCancellationRequested; pass++)
        {
            moved = false;
            foreach (var call in calls)
            {
                if (call.Backup is { } current)
                {
                    State.RemoveBackup(current, call.Request.Failures, call.Request.Bandwidth);
                    var better = Better(call, current);
                    State.AddBackup(call.Backup = better ?? current, call.Request.Failures, call.Request.Bandwidth);
                    moved |= better is not null;
                }
            }
        }
    }

    // On the true state, Lo and Chuang's moves that only spread the load are safe: they cannot meet another's move.
    private Route? Better(Call call, Route current) =>
        scheme is CandidateScheme provisioned
            ? Adjustment.Replacement(
                State,
                call.Request,
                current,
                call.Candidates ??= provisioned.Sets.Backups(failures, call.Request),
                minimumGain: 0
            )
            : scheme.Improve(State, call.Request, current, minimumGain: 1);
}

using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Router.Runtime;

namespace Emulator.Router.HeadEnd;

/// <summary>
/// One look at one tunnel: Liu's figure 4, with the working path's affairs before it. It signals at most one LSP.
/// </summary>
/// <param name="mayMove">Whether the tunnel may make a move that it could do without.</param>
internal sealed class TunnelReview(RouterContext router, IOnlineScheme scheme, HeadEndView view, Agenda agenda, bool mayMove)
{
    private readonly HeadTunnel tunnel = agenda.Tunnel;
    private TimeSpan? again;

    private NetworkState State => view.State;

    /// <summary>Returns when to look again, even if nothing changes.</summary>
    public TimeSpan? Run()
    {
        var config = tunnel.Config;
        agenda.Wanting = false;
        if (view.Topology.Router(config.Tail) is not { } tail)
        {
            return null;
        }

        var demand = new Tunnel(config.Name, view.Topology.Router(router.RouterId)!.Value, tail, HeadLsp.BandwidthOf(config))
        {
            SetupPriority = config.SetupPriority,
            HoldPriority = config.HoldPriority,
            Protected = config.Protected && scheme.Reservation != Reservation.None,
            ProtectionLevel = config.ProtectionLevel,
        };
        var banEnds = view.SeenBy(tunnel);
        view.Remove(tunnel.Backup);
        if (tunnel.Working is null)
        {
            SignalAfresh(demand);
        }
        else if (tunnel.Working.IsRepaired)
        {
            // The new LSP shares the room of what is left of the old one.
            var left = new Route([.. tunnel.Working.Hops.Select(view.Topology.ArcFrom).OfType<int>().Select(Arc.Reverse)]);
            State.RemoveWorking(left, tunnel.Working.Bandwidth);
            SignalAfresh(demand, MoveReason.Reoptimised);
            State.AddWorking(left, tunnel.Pending is null ? tunnel.Working.Bandwidth : 0);
        }
        else if (
            view.Topology.Resolve(tunnel.Working.Hops) is { } working
            && !MoveWorking(demand, working)
            && !PlannedBackup.Follow(agenda, view, demand, working)
        )
        {
            Protect(demand, working);
        }

        if (agenda.Wanting && tunnel.Pending is null && banEnds is null)
        {
            // Flooding now shows the lack of room, so the next try will be on new room, and need not wait for old refusals.
            tunnel.Retries.Reset();
        }

        view.Add(tunnel.Pending is { Role: LspRole.Backup } ? tunnel.Pending : tunnel.Backup);
        return agenda.Wanting && (again is null || banEnds < again) ? banEnds : again;
    }

    /// <summary>
    /// An explicit path is the only choice at first. Once a failure has taken it, any path is better than none. A router that
    /// has just booted cannot tell a failed link from one that it has yet to hear of, so it waits for the setup timeout.
    /// </summary>
    private void SignalAfresh(Tunnel demand, MoveReason reason = MoveReason.Signalled)
    {
        if (tunnel.Config is { Planned.Working: null, Path: null })
        {
            return;
        }

        if (tunnel is { Config.Path: { } path, Home: null } && view.Topology.Resolve(path) is null)
        {
            var patienceEnds = tunnel.ConfiguredAt + router.Settings.Signalling.SetupTimeout;
            if (router.Now < patienceEnds)
            {
                again = patienceEnds;
                return;
            }

            tunnel.LeaveHome();
        }

        var route = tunnel.Config.Path is null ? null : OnExplicitPath(demand);
        route ??= tunnel.Config.Path is null || tunnel.Home is not null ? scheme.Working(State, demand) : null;
        agenda.SeekShorterPath = false;
        agenda.Wanting = !Signal(route, reason);
        view.Add(tunnel.Pending);
    }

    private bool MoveWorking(Tunnel demand, Route working)
    {
        view.Remove(tunnel.Working);
        var moved = FollowConfiguration(demand) || Revert(demand, working) || Shorten(demand, working);
        view.Add(tunnel.Pending ?? tunnel.Working);
        return moved;
    }

    private bool FollowConfiguration(Tunnel demand)
    {
        if (tunnel.Config.AsksTheSameAs(tunnel.Working!.Config))
        {
            return false;
        }

        // A backup of part of the bandwidth that has taken over must be widened wherever that is possible.
        var isFree = tunnel.Config.Path is null || (tunnel.Home is not null && tunnel.Config.ProtectionLevel != 1);
        var route = isFree ? scheme.Working(State, demand) : OnExplicitPath(demand);
        agenda.Wanting |= route is null;
        return Signal(route, MoveReason.Rerouted);
    }

    private bool Revert(Tunnel demand, Route working)
    {
        if (
            !router.Settings.Protection.Revert
            || tunnel.Home is not var (hops, leftAt)
            || view.Topology.Resolve(hops) is not { } home
        )
        {
            return false;
        }

        if (home == working)
        {
            tunnel.ArrivedHome();
            return false;
        }

        if (!HasWaited(leftAt) || !HasWaited(view.Topology.WholeSince(home)))
        {
            return false;
        }

        var route = WorkingPaths.Shortest(State, demand with { Path = home });
        agenda.Wanting |= route is null;
        return Signal(route, MoveReason.Reverted);
    }

    /// <summary>Takes a shorter path that has appeared, as when routers boot one after another.</summary>
    private bool Shorten(Tunnel demand, Route working)
    {
        if (!agenda.SeekShorterPath || tunnel.Home is not null || tunnel.Config.Path is not null)
        {
            return false;
        }

        var metric = working.Metric(State.Network);
        var better = WorkingPaths.Shortest(State, demand)?.Metric(State.Network) < metric ? scheme.Working(State, demand) : null;
        agenda.SeekShorterPath =
            better?.Metric(State.Network) < metric
            && (
                !demand.Protected || WorkingPaths.Exposure(State, demand, better) <= WorkingPaths.Exposure(State, demand, working)
            );
        return agenda.SeekShorterPath && HasWaited(view.Topology.WholeSince(better!)) && Signal(better, MoveReason.Reoptimised);
    }

    private void Protect(Tunnel demand, Route working)
    {
        // A move that is only a saving waits until even a row that was held back shows this tunnel's last change.
        var improve = agenda.ImproveBackup && mayMove && view.KnowsSharing;
        var rowsKnownAt = tunnel.ViewStaleUntil + router.Pacing.Rows;
        agenda.ImproveBackup = improve && router.Now < rowsKnownAt;
        (improve, again) = agenda.ImproveBackup ? (false, again < rowsKnownAt ? again : rowsKnownAt) : (improve, again);
        var request = demand.Protected ? BackupRequest.For(State.Failures, demand, working) : null;
        if (request is null || request.Failures.Length == 0)
        {
            tunnel.DropBackup();
            return;
        }

        var current =
            tunnel.Backup is { Duty: { } duty } backup && duty.Protects == tunnel.Working!.Id
                ? view.Topology.Resolve(backup.Hops)
                : null;
        var suffices =
            current is not null && view.Topology.Columns(tunnel.Backup!.Duty!.Failures).Length >= request.Failures.Length;
        var minimumGain = Math.Max(1, (long)(router.Settings.Protection.MinimumGain * demand.Bandwidth));
        var route =
            !suffices ? scheme.Backup(State, request)
            : improve && Covers(request) ? scheme.Improve(State, request, current!, minimumGain)
            : null;
        var isShort = route is null && !suffices;
        if ((isShort || request.Trapped > 0) && EscapeTrap(demand, working))
        {
            return;
        }

        agenda.Wanting |= isShort;
        if (route is not null)
        {
            agenda.OptionalMoves += suffices ? 1 : 0;
            var failures = view.Topology.Name(request.Failures);
            tunnel.SignalBackup(
                view.Hops(route),
                new BackupDuty(tunnel.Working!.Id, failures, scheme.Reservation == Reservation.Shared),
                suffices && router.Settings.Protection.SpareQuota ? view.Quota(request, route, tunnel.Config) : null
            );
        }
        else if (current is null)
        {
            tunnel.DropBackup();
        }
    }

    /// <summary>Whether the backup was booked for just these failures, so that its cost and another's can be compared.</summary>
    private bool Covers(BackupRequest request) =>
        view.Topology.Columns(tunnel.Backup!.Duty!.Failures).AsSpan().SequenceEqual(request.Failures);

    /// <summary>Moves the working path, where that is what stands in the backup's way.</summary>
    private bool EscapeTrap(Tunnel demand, Route working)
    {
        if (!mayMove || (tunnel.Config.Path is not null && tunnel.Home is null))
        {
            return false;
        }

        view.Remove(tunnel.Working);
        var moved =
            scheme.Working(State, demand) is { } other
            && WorkingPaths.Exposure(State, demand, other) < WorkingPaths.Exposure(State, demand, working)
            && Signal(other, MoveReason.Reoptimised);
        agenda.OptionalMoves += moved ? 1 : 0;
        view.Add(tunnel.Pending ?? tunnel.Working);
        return moved;
    }

    private Route? OnExplicitPath(Tunnel demand) =>
        view.Topology.Resolve(tunnel.Config.Path!) is { } path
        && State.Network.From(path.Arcs[0]) == demand.From
        && State.Network.To(path.Arcs[^1]) == demand.To
            ? WorkingPaths.Shortest(State, demand with { Path = path })
            : null;

    private bool HasWaited(TimeSpan since)
    {
        var over = since + router.Settings.Protection.WaitToRestore;
        again = over > router.Now ? over : again;
        return over <= router.Now;
    }

    private bool Signal(Route? working, MoveReason reason)
    {
        if (working is not null)
        {
            tunnel.SignalWorking(view.Hops(working), reason);
        }

        return working is not null;
    }
}

using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;

namespace Emulator.Router.HeadEnd;

/// <summary>
/// Signals the backup that a plan gave a tunnel. At first that is the only choice, since a stand-in could take the room of
/// another planned path. Once a failure has taken it, the scheme finds a stand-in until it is usable again.
/// </summary>
internal static class PlannedBackup
{
    /// <summary>Returns false where the backup is the scheme's to choose.</summary>
    public static bool Follow(Agenda agenda, HeadEndView view, Tunnel demand, Route working)
    {
        var tunnel = agenda.Tunnel;
        if (tunnel.Config.Planned is not { Working: { } home } plan || !tunnel.Working!.Hops.SequenceEqual(home))
        {
            return false;
        }

        if (plan.Backup is null || !demand.Protected)
        {
            tunnel.DropBackup();
            return true;
        }

        if (view.Topology.Resolve(plan.Backup) is { } backup && view.State.Failures.Activating(working, backup) is var failures)
        {
            if (
                tunnel.Backup is { Duty: { } duty } held
                && duty.Protects == tunnel.Working.Id
                && held.Hops.SequenceEqual(plan.Backup)
                && view.Topology.Columns(duty.Failures).AsSpan().SequenceEqual(failures)
            )
            {
                return agenda.HadPlannedBackup = true;
            }

            if (failures.Length > 0 && Fits(view, new BackupRequest(demand, working, failures, [], Trapped: 0), backup))
            {
                tunnel.SignalBackup(
                    [.. plan.Backup],
                    new BackupDuty(tunnel.Working.Id, view.Topology.Name(failures), view.State.Reservation == Reservation.Shared)
                );
                return true;
            }
        }

        agenda.Wanting = true;
        return !agenda.HadPlannedBackup;
    }

    /// <summary>Without G the head-end cannot tell, and leaves it to the arcs' owners, unless one has just refused.</summary>
    private static bool Fits(HeadEndView view, BackupRequest request, Route backup) =>
        view.KnowsSharing
            ? PathSearch.Cost(backup.Arcs.AsSpan(), view.State.AddedSpare(request)) != PathSearch.Forbidden
            : backup.Arcs.All(arc => view.State.Capacity[arc] >= 0);
}

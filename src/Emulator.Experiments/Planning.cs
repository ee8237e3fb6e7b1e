using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Protection.Mixing;

namespace Emulator.Experiments;

/// <summary>From a lab to its scheme's plan, with no packets.</summary>
internal static class Planning
{
    public static SchemeSet Schemes(this Lab lab) => lab.SchemesFrom(SchemeCatalog.All);

    /// <summary>The lab's own scheme, and every other that one of its tunnels has.</summary>
    public static List<IScheme> SchemesInUse(this Lab lab) => lab.Schemes().InUse(lab.AllTunnels);

    public static FailureSet Failures(this Lab lab) => new(lab.Network, lab.Settings.Protection.Against);

    public static PlanRequest PlanRequest(this Lab lab, CancellationToken stop = default) =>
        new(lab.Failures(), lab.Settings.Protection.MaxStretch is null ? lab.Tunnels : [.. lab.Tunnels.Select(lab.WithinStretch)])
        {
            Seed = lab.Seed,
            Bypasses = lab.Bypasses,
            Stop = stop,
        };

    /// <summary>A tunnel under the lab's bound on the stretch of standbys.</summary>
    public static Tunnel WithinStretch(this Lab lab, Tunnel tunnel) =>
        lab.Settings.Protection.MaxStretch is { } most
            ? tunnel with
            {
                Constraints = tunnel.Constraints with { MaxStretch = most },
            }
            : tunnel;

    public static Plan Plan(this Lab lab, CancellationToken stop = default) => lab.Plan(progress: null, stop);

    /// <summary>
    /// A scheme chooses backups afresh, even where the lab has planned them. On links that were sized for the planned ones it may
    /// then protect fewer tunnels than the routers will, and in that case the lab's own plan stands.
    /// </summary>
    public static Plan Plan(this Lab lab, Action<double>? progress, CancellationToken stop)
    {
        var fresh = MixedPlanner.Plan(lab.Schemes(), lab.PlanRequest(stop) with { Progress = progress });
        return lab.AsPlanned() is { } written && written.FullyProtected > fresh.FullyProtected ? written : fresh;
    }

    /// <summary>The one scheme of all tunnels, if it gives each a working path and a backup, which is what <c>planned</c> holds.</summary>
    public static IScheme? SchemeOfPlannedPaths(this Lab lab) =>
        lab.Tunnels.SelectMany(lab.Schemes().Of).Distinct().ToList()
            is [{ Family.Pairing: Pairing.Standby, Reservation: not Reservation.None } only]
            ? only
            : null;

    /// <summary>The lab's planned paths, if every tunnel has them and they fit the links.</summary>
    private static Plan? AsPlanned(this Lab lab)
    {
        if (lab.Tunnels.Any(tunnel => tunnel.Planned is null) || lab.SchemeOfPlannedPaths() is not { } scheme)
        {
            return null;
        }

        var state = new NetworkState(lab.Failures(), scheme.Reservation);
        Placement[] placements =
        [
            .. lab.Tunnels.Select(tunnel => new Placement(tunnel, tunnel.Path, tunnel.Protected ? tunnel.Planned?.Backup : null)),
        ];
        foreach (var (tunnel, working, backup) in placements)
        {
            if (working is not null)
            {
                state.AddWorking(working, tunnel.Bandwidth);
            }

            if (working is not null && backup is not null)
            {
                state.AddBackup(backup, state.Failures.Activating(working, backup), tunnel.BackupBandwidth);
            }
        }

        return Enumerable.Range(0, lab.Network.ArcCount).All(arc => state.Residual(arc) >= 0)
            ? Protection.Plan.Of(scheme, state, placements)
            : null;
    }
}

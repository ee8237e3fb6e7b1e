using Emulator.Model;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.IpReroute;
using Emulator.Protection.Recovery.Multipath;

namespace Emulator.Protection.Diagnosing;

/// <summary>Finds out why tunnels of a plan are blocked or unprotected.</summary>
internal sealed class Diagnosis(Plan plan)
{
    public string? Explain(Placement placement)
    {
        var (tunnel, working, backup) = placement;
        if (working is null)
        {
            return !plan.Network.Joins(tunnel.From, tunnel.To, without: []) ? "It is blocked: no path joins its ends."
                : plan.IsUnsettled ? "It has no path yet, since the routers have not settled."
                : tunnel is { Planned.Working: null, Path: null } ? "It is blocked: the plan gives it no path."
                : "It is blocked: no path has room for it.";
        }

        if (plan.Scheme is IgpScheme)
        {
            return IgpScheme.UnprotectedBecause(plan.Failures, tunnel, working);
        }

        if (plan.Scheme is MultipathScheme spread && tunnel.Protected)
        {
            return spread.UnprotectedBecause(plan.Failures, tunnel, placement.LoadSharing!);
        }

        if (plan.Scheme.Reservation == Reservation.None || !tunnel.Protected)
        {
            return tunnel.Protected ? $"The scheme {plan.Scheme.Name} sets up no backups." : "It asks for no protection.";
        }

        var exposed = plan
            .Failures.Cutting(working)
            .Select(k => plan.Failures[k])
            .Where(failure => backup is null || failure.Cuts(backup))
            .Where(failure => BackupSegment.Recovering(working, placement.Segments, failure) is null)
            .ToLookup(failure => plan.Network.Joins(tunnel.From, tunnel.To, failure.Links));
        List<string> reasons = [];
        if (exposed[false].Any())
        {
            reasons.Add($"No path avoids {string.Join(" or ", exposed[false])}.");
        }

        if (exposed[true].Any())
        {
            reasons.Add(
                plan.IsUnsettled ? "It is not fully protected yet, since the routers have not settled."
                : backup is not null || plan.SchemeOf(placement).Family.RepairsOnTheWay
                    ? $"No backup for this working path also avoids {string.Join(" or ", exposed[true])}."
                : tunnel.Planned == new PlannedPaths(working, null) ? "The plan gives it no backup."
                : "No backup path has room for it."
            );
        }

        return reasons.Count == 0 ? null : string.Join(' ', reasons);
    }
}

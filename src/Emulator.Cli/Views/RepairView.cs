using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Cli.Views;

/// <summary>The part of a plan in which routers repair by destination.</summary>
internal static class RepairView
{
    private const int MostNamed = 3;

    public static string Segments(Network network, IEnumerable<Sid> segments) =>
        string.Join(
            ", ",
            segments.Select(segment =>
                segment.Over is { } arc
                    ? $"adjacency {network.Routers[network.From(arc)].Name} > {network.Routers[segment.To].Name}"
                    : $"node {network.Routers[segment.To].Name}"
            )
        );

    public static void Figures(Plan plan)
    {
        if (plan.Repairs is not { } repairs)
        {
            return;
        }

        if (plan.SpareByPhase is { } spare)
        {
            Terminal.Line(
                $"Nothing is reserved. Failures need {PlanView.Rate(spare.DuringRepair)} Mbit/s spare during the repair, and {PlanView.Rate(spare.AfterConvergence)} after convergence."
            );
        }

        var network = plan.Network;
        var coverage = RepairCoverage.Of(repairs);
        Terminal.Line(
            $"Repairs: {coverage.Repaired} of {coverage.NextHops} next hops have one ({coverage.Share:0.0%}), and {coverage.Short} of those need at most one segment."
        );
        foreach (var same in repairs.Where(repair => repair.Path is null).GroupBy(repair => repair.WhyNone))
        {
            var names = same.Select(repair =>
                $"{network.Routers[network.From(repair.Arc)].Name} to {network.Routers[repair.Destination].Name} over {network.LinkOf(repair.Arc).Name}"
            );
            Terminal.Line($"No repair: {Some([.. names])}. {same.Key}");
        }

        if (
            plan.Placements.Where(each => each.Unrepaired is [_, ..]).Select(each => each.Tunnel.Name).ToList() is [_, ..] waiting
        )
        {
            Terminal.Line($"In some failure, lost at least until the IGP has converged: {Some(waiting)}.");
        }
    }

    private static string Some(List<string> names) => Plural.Some(names, MostNamed);
}

using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.Multipath;

namespace Emulator.Cli.Views;

internal static class PlanView
{
    /// <summary>Longer lists are cut short; <c>--json</c> has everything.</summary>
    public const int MostRows = 30;

    public static void Write(Plan plan)
    {
        Terminal.Heading($"Tunnels ({plan.Scheme.Name}, against {ValueKinds.WordOf(plan.Failures.Against)})");
        if (plan.Scheme is MultipathScheme)
        {
            MultipathView.Tunnels(plan);
        }
        else
        {
            Tunnels(plan);
        }

        More(plan.Placements.Count, "tunnels");

        var exposed = plan
            .Placements.Select(p => (p.Tunnel.Name, Reason: plan.UnprotectedBecause(p)))
            .Where(p => p.Reason is not null)
            .ToList();
        var reasons = exposed.GroupBy(p => p.Reason, p => p.Name).ToList();
        foreach (var same in reasons.Take(MostRows))
        {
            Terminal.Line($"Exposed: {same.First()}{(same.Count() > 1 ? $" and {same.Count() - 1} more" : "")}. {same.Key}");
        }

        More(reasons.Count, "reasons");
        var (working, spare, unshared) = (plan.Working.Sum(), plan.Spare.Sum(), plan.UnsharedSpare);
        Terminal.Line($"{plan.Placements.Count - exposed.Count} of {plan.Placements.Count} tunnels are fully protected.");
        Terminal.Line(
            $"Capacity: {Rate(working)} Mbit/s working, {Rate(spare)} Mbit/s spare."
                + (
                    plan.HasLessSpareThan(unshared)
                        ? $" Sharing saved {Rate(unshared - spare)} of {Rate(unshared)} Mbit/s ({1 - ((double)spare / unshared):0%})."
                        : ""
                )
        );
        MultipathView.Figures(plan);
        SearchView.Write(plan);
    }

    public static string Rate(long bitsPerSecond) => $"{Units.Megabits(bitsPerSecond):#,0.###}";

    public static string? Path(Network network, Route? route) =>
        route is null ? null : string.Join(" > ", route.Routers(network).Select(router => network.Routers[router].Name));

    private static void Tunnels(Plan plan) =>
        Terminal.Table(
            ["Tunnel", "Mbit/s>", "Working path", "Backup path"],
            plan.Placements.Take(MostRows)
                .Select(placement =>
                    new[]
                    {
                        placement.Tunnel.Name,
                        Rate(placement.Tunnel.Bandwidth),
                        Path(plan.Network, placement.Working) ?? "blocked",
                        Path(plan.Network, placement.Backup) ?? Segments(plan.Network, placement) ?? "none",
                    }
                )
        );

    private static string? Segments(Network network, Placement placement) =>
        placement.Segments.Count == 0
            ? null
            : string.Join('\n', placement.Segments.Select(segment => Path(network, segment.Backup)));

    public static void More(int count, string things)
    {
        if (count > MostRows)
        {
            Terminal.Line($"… and {count - MostRows} more {things}; --json lists them all.");
        }
    }
}

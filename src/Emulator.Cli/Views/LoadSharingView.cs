using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Loads;

namespace Emulator.Cli.Views;

/// <summary>What a plan of multipaths or of IP routing shows in place of backups.</summary>
internal static class LoadSharingView
{
    public static void Tunnels(Network network, IEnumerable<Placement> placements) =>
        Terminal.Table(
            ["Tunnel", "Mbit/s>", "Path", "Share>", "When path 1, 2, … is down"],
            placements.SelectMany(placement => Rows(network, placement))
        );

    public static void Figures(Plan plan)
    {
        if (!plan.Schemes.Any(scheme => scheme.Family.PlansLoads))
        {
            return;
        }

        if (plan.RelativeBackup() is { } relative)
        {
            Terminal.Line($"Relative backup capacity: {relative:0.0%} more than shortest paths need with no failure.");
        }

        if (plan.Network.HasCapacities)
        {
            Terminal.Line($"Maximum utilisation in any protected failure: {plan.Utilisation():0.0%}.");
        }

        if (plan.Search?.Optimal is { } optimal)
        {
            Terminal.Line(optimal ? "The splits are optimal for these paths." : "The splits are not proved optimal.");
        }
    }

    private static IEnumerable<string[]> Rows(Network network, Placement placement)
    {
        var tunnel = placement.Tunnel;
        var multipath = placement.LoadSharing!;
        var functions = multipath.ByPattern().ToDictionary();
        return multipath
            .Paths.Select(
                (path, index) =>
                    new[]
                    {
                        index == 0 ? tunnel.Name : "",
                        index == 0 ? PlanView.Rate(tunnel.Bandwidth) : "",
                        PlanView.Path(network, path) + (LoadSharing.IsDown(multipath.Down, index) ? " (down)" : ""),
                        $"{functions[0][index]:0%}",
                        string.Concat(
                            multipath.Paths.Select(
                                (_, failed) =>
                                    failed != index && functions.TryGetValue(1 << failed, out var shares)
                                        ? $"{shares[index], 5:0%}"
                                        : "    -"
                            )
                        ),
                    }
            )
            .DefaultIfEmpty([tunnel.Name, PlanView.Rate(tunnel.Bandwidth), "blocked", "", ""]);
    }
}

using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection;

/// <summary>What a backup for one working path has to do.</summary>
/// <param name="Tunnel">With the constraints of its backup.</param>
/// <param name="Failures">The failures that it must survive, and that activate it: Liu's u_r. Empty when no backup can
/// help.</param>
/// <param name="TabuLinks">The links that those failures take down: Liu's t_r, equation (8).</param>
/// <param name="Trapped">How many failures were left out only because of this working path.</param>
internal sealed record BackupRequest(Tunnel Tunnel, Route Working, int[] Failures, int[] TabuLinks, int Trapped)
{
    public long Bandwidth => Tunnel.BackupBandwidth;

    /// <summary>Whether many other backups are being chosen on the same view, unseen.</summary>
    public bool IsContended { get; init; }

    /// <summary>
    /// Asks for every failure that cuts the working path or, where no one path survives them all, as many as one can.
    /// </summary>
    public static BackupRequest For(FailureSet set, Tunnel tunnel, Route working)
    {
        var standby = tunnel.Via(tunnel.StandbyPath);
        var failures = set.Cutting(working);
        var trapped = 0;
        if (!Survivable(failures))
        {
            var avoidable = Array.FindAll(failures, k => set.Network.Joins(tunnel, set[k].Links));
            failures = Survivable(avoidable)
                ? avoidable
                : avoidable.Aggregate(Array.Empty<int>(), (kept, k) => Survivable([.. kept, k]) ? [.. kept, k] : kept);
            trapped = avoidable.Length - failures.Length;
        }

        int[] tabu = [.. LinksOf(failures).Distinct()];
        return new BackupRequest(StandbyOf(set.Network, tunnel, tabu), working, failures, tabu, trapped);

        IEnumerable<int> LinksOf(int[] some) => some.SelectMany(k => set[k].Links);

        bool Survivable(int[] some) => set.Network.Joins(standby, LinksOf(some));
    }

    /// <summary>A tunnel with the constraints of a standby that keeps off some links. A bound on stretch becomes one on delay.</summary>
    public static Tunnel StandbyOf(Network network, Tunnel tunnel, IEnumerable<int> tabu)
    {
        tunnel = tunnel.Via(tunnel.StandbyPath);
        var bounds = tunnel.Constraints;
        if (bounds.MaxStretch is not { } stretch || network.Quickest(tunnel, tabu) is not { } quickest)
        {
            return tunnel;
        }

        var longest = bounds.DelayOf(network, quickest.Arcs) * stretch;
        return bounds.MaxDelay <= longest ? tunnel : tunnel with { Constraints = bounds with { MaxDelay = longest } };
    }
}

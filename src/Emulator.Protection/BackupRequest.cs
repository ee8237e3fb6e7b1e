using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection;

/// <summary>What a backup for one working path has to do.</summary>
/// <param name="Failures">The failures that it must survive, and that activate it: Liu's u_r. Empty when no backup can
/// help.</param>
/// <param name="TabuLinks">The links that those failures take down: Liu's t_r, equation (8).</param>
/// <param name="Trapped">How many failures were left out only because of this working path.</param>
internal sealed record BackupRequest(Tunnel Tunnel, Route Working, int[] Failures, int[] TabuLinks, int Trapped)
{
    public long Bandwidth => Tunnel.BackupBandwidth;

    /// <summary>
    /// Asks for every failure that cuts the working path or, where no one path survives them all, as many as one can.
    /// </summary>
    public static BackupRequest For(FailureSet set, Tunnel tunnel, Route working)
    {
        var failures = set.Cutting(working);
        var trapped = 0;
        if (!Survivable(failures))
        {
            var avoidable = Array.FindAll(failures, k => Survivable([k]));
            failures = avoidable.Aggregate(Array.Empty<int>(), (kept, k) => Survivable([.. kept, k]) ? [.. kept, k] : kept);
            trapped = avoidable.Length - failures.Length;
        }

        return new BackupRequest(tunnel, working, failures, [.. LinksOf(failures).Distinct()], trapped);

        IEnumerable<int> LinksOf(int[] some) => some.SelectMany(k => set[k].Links);

        bool Survivable(int[] some) => set.Network.Joins(tunnel.From, tunnel.To, LinksOf(some));
    }
}

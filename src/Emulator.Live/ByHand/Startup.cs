using System.Diagnostics;
using Emulator.Daemon.Linux;
using Emulator.Live.Layout;
using Emulator.Live.Machine;
using Emulator.Router.Inspection;

namespace Emulator.Live.ByHand;

/// <param name="Took">From the start of the first daemon.</param>
/// <param name="Unfinished">What had still not happened when the wait ended; null if the lab is ready.</param>
internal sealed record Readiness(TimeSpan Took, IReadOnlyList<RouterSnapshot> Routers, string? Unfinished);

/// <summary>Brings a lab up, to stay. If that fails or is interrupted, nothing stays.</summary>
internal static class Startup
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(40);

    /// <summary>If some tunnel has no backup, the lab counts as ready only after the routers have been idle this long.</summary>
    private static readonly TimeSpan Calm = TimeSpan.FromMilliseconds(300);

    public static (StandingLab Lab, Readiness Readiness) Up(Blueprint blueprint, string name, CancellationToken stop)
    {
        var configs = blueprint.Ours.ToDictionary(router => router, blueprint.Config);
        foreach (var router in blueprint.Extras.Frr)
        {
            _ = FrrConfig.Of(blueprint, router);
            Doctor.Frr.Demand();
        }

        var site = LabSite.Make(blueprint, name, supervised: false);
        Dictionary<int, Process> daemons = [];
        try
        {
            blueprint.Ours.ToList().ForEach(router => site.Configure(router, configs[router]));
            var began = Clock.Now;
            foreach (var router in blueprint.Daemons.Concat(blueprint.PacedRouters.Take(1)))
            {
                daemons[router] = site.Start(router);
            }
            blueprint.Extras.Frr.ToList().ForEach(router => new FrrRouter(site, router).Start());
            var lab = new StandingLab(site);
            return (lab, Await(lab, daemons, began, stop));
        }
        catch
        {
            site.Remove();
            throw;
        }
        finally
        {
            daemons.Values.ToList().ForEach(daemon => daemon.Dispose());
        }
    }

    private static Readiness Await(StandingLab lab, Dictionary<int, Process> daemons, TimeSpan began, CancellationToken stop)
    {
        var blueprint = lab.Site.Blueprint;
        var deadline = began + Clock.Earlier(LongestWait, blueprint.Lab.SettleTimeout);
        for (var calmSince = Clock.Now; ; stop.WaitHandle.WaitOne(Poll))
        {
            stop.ThrowIfCancellationRequested();
            if (daemons.FirstOrDefault(daemon => daemon.Value.HasExited) is (var dead, not null))
            {
                throw lab.Site.Died(dead);
            }

            var (unlinked, busy) = Look(lab);
            calmSince = (unlinked ?? busy) is null ? calmSince : Clock.Now;
            var isLate = Clock.Now > deadline;
            if (unlinked is null || isLate)
            {
                var routers = blueprint.Ours.Select(router => lab.Client(router).Snapshot()).OfType<RouterSnapshot>().ToList();
                var isReady =
                    unlinked is null
                    && (
                        Clock.Now - calmSince >= Calm
                        || (
                            blueprint.Tunnels.Any()
                            && routers
                                .SelectMany(router => router.Tunnels)
                                .All(tunnel => tunnel is { Working: not null, Backup: not null })
                        )
                    );
                if (isReady || isLate)
                {
                    return new Readiness(Clock.Now - began, routers, isReady ? null : unlinked ?? busy);
                }
            }
        }
    }

    /// <summary>The first link that is not yet in order, and the first router that is still at work.</summary>
    private static (string? Unlinked, string? Busy) Look(StandingLab lab)
    {
        var network = lab.Site.Blueprint.Network;
        string? busy = null;
        foreach (var router in lab.Site.Blueprint.Ours)
        {
            var name = network.Routers[router].Name;
            if (lab.Client(router).Status() is not { } status)
            {
                return ($"{name} does not answer", busy);
            }

            // The lab may be ready before its hosts' interfaces have been opened.
            if (lab.Site.Blueprint.Extras.Hosts.Contains(router) && lab.Client(router).Interfaces() is not [.., { IsOpen: true }])
            {
                return ($"{name} has not opened the interface to its host", busy);
            }

            foreach (var (port, arc) in network.Leaving(router).ToArray().Index())
            {
                if (!status.Adjacent[port] || !status.Watched[port])
                {
                    return (
                        $"{name} has no {(status.Adjacent[port] ? "BFD" : "adjacency")} on link {network.LinkOf(arc).Name}",
                        busy
                    );
                }
            }

            busy ??= status.Unsettled is null ? null : $"{name} {status.Unsettled}";
        }

        return (null, busy);
    }
}

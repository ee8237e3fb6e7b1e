using Emulator.Router.Configuration;
using Emulator.Router.Lsps;
using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Router.Tunnels;

/// <summary>One look at a tunnel's primary: whether to signal it, move it, or take it home. It signals at most one LSP.</summary>
internal sealed class PrimaryReview(SinglePathTunnel tunnel, IPathFinder paths)
{
    private readonly RouterContext router = tunnel.Ingress.Router;
    private readonly RevertPolicy revert = tunnel.Ingress.Revert;
    private readonly TunnelConfig config = tunnel.Config;

    /// <summary>Returns whether the primary is up and stays where it is.</summary>
    public bool Run()
    {
        var current = tunnel.Primary.Current;
        if (current is { IsOutdated: false } && !paths.PathsAreRenamed && !paths.Exists(current.Hops))
        {
            // The news of the failure is on its way.
            return false;
        }

        if (current is not null)
        {
            paths.Unbook(current);
        }

        if (current is null or { IsOutdated: true })
        {
            SignalAfresh(current is null ? MoveReason.Signalled : MoveReason.Reoptimised);
        }
        else if (!FollowConfiguration(current) && !GoHome(current))
        {
            TakeShorterPath(current);
        }

        if ((tunnel.Primary.Pending ?? current) is { } latest)
        {
            paths.Book(latest);
        }

        return tunnel.Primary is { State: IngressState.Up, Current.IsOutdated: false };
    }

    /// <summary>An explicit path is the only choice at first. Once a failure has taken it, any path is better than none.</summary>
    private void SignalAfresh(MoveReason reason)
    {
        if (config is { Planned.Working: null, Path: null })
        {
            return;
        }

        if (config.Path is { } path && tunnel.Home is null && !paths.Exists(path))
        {
            // A router that has just booted cannot tell a failed link from one that it has yet to hear of, so it waits.
            if (!tunnel.HasPassed(tunnel.ConfiguredAt + router.Settings.Signalling.SetupTimeout))
            {
                return;
            }

            tunnel.Home = new HomePath([.. path], router.Now);
        }

        tunnel.SeeksShorterPath = false;
        var mayChoose = config.Path is null || tunnel.Home is not null;
        SignalIfRoom(IfRoom(config.Path) ?? (mayChoose ? paths.Best() : null), reason);
    }

    private bool FollowConfiguration(TunnelLsp current)
    {
        if (config.AsksTheSameAs(current.Config))
        {
            return false;
        }

        // A backup with part of the bandwidth that has taken over must be widened, on whichever path has room.
        var mayChoose = config.Path is null || (tunnel.Home is not null && config.ProtectionLevel != 1);
        return SignalIfRoom(mayChoose ? paths.Best() : IfRoom(config.Path), MoveReason.Rerouted);
    }

    private bool GoHome(TunnelLsp current)
    {
        if (!revert.IsRevertive || tunnel.Home is not { } home || !paths.Exists(home.Hops))
        {
            return false;
        }

        if (home.Hops.SequenceEqual(current.Hops))
        {
            tunnel.Home = null;
            return false;
        }

        return tunnel.HasPassed(revert.StableAt(home.LeftAt))
            && tunnel.HasPassed(revert.StableAt(paths.WholeSince(home.Hops)))
            && SignalIfRoom(IfRoom(home.Hops), MoveReason.Reverted);
    }

    /// <summary>Takes a shorter path that has appeared, as when routers boot one after another.</summary>
    private void TakeShorterPath(TunnelLsp current)
    {
        // A tunnel that is away waits for its old path, unless that may never have the same name again.
        var waitsForHome = tunnel.Home is { } home && !(paths.PathsAreRenamed && revert.IsRevertive && !paths.Exists(home.Hops));
        if (!tunnel.SeeksShorterPath || waitsForHome || config.Path is not null)
        {
            return;
        }

        var shorter = paths.Shorter(current.Hops);
        tunnel.SeeksShorterPath = shorter is not null;
        if (shorter is not null && tunnel.HasPassed(revert.StableAt(paths.WholeSince(shorter))))
        {
            tunnel.SignalPrimary(shorter, MoveReason.Reoptimised);
        }
    }

    private Ipv4[]? IfRoom(IReadOnlyList<Ipv4>? hops) => hops is not null && paths.HasRoom(hops) ? [.. hops] : null;

    private bool SignalIfRoom(Ipv4[]? hops, MoveReason reason)
    {
        if (hops is null)
        {
            tunnel.LacksRoom = true;
            return false;
        }

        tunnel.SignalPrimary(hops, reason);
        return true;
    }
}

using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection;

/// <summary>The tunnels to place, and the failures to protect them against.</summary>
internal sealed record PlanRequest(FailureSet Failures, IReadOnlyList<Tunnel> Tunnels)
{
    public int Seed { get; init; } = 1;

    /// <summary>Asks a long search to end, and to return the best that it has.</summary>
    public CancellationToken Stop { get; init; }

    /// <summary>Hears, on any thread, what share of a long search is done.</summary>
    public Action<double>? Progress { get; init; }
}

/// <summary>A way to protect tunnels.</summary>
internal interface IScheme
{
    string Name { get; }

    Reservation Reservation { get; }

    /// <summary>Places all tunnels at once, with the true state and no packets.</summary>
    Plan Plan(PlanRequest request);
}

/// <summary>A scheme that needs all tunnels at once. Routers run it by signalling its plan as explicit paths.</summary>
internal interface ICentralScheme : IScheme;

/// <summary>A scheme that places one tunnel at a time, so that a head-end can run it on flooded state.</summary>
internal interface IOnlineScheme : IScheme
{
    /// <summary>Whether <see cref="Improve"/> can ever return a path.</summary>
    bool Reoptimises => false;

    /// <summary>How often <see cref="Improve"/> may move one backup before the network has come to rest.</summary>
    int MostPasses => int.MaxValue;

    /// <summary>The working path, or null when the tunnel is blocked. The state does not hold the tunnel.</summary>
    Route? Working(NetworkState state, Tunnel tunnel) => WorkingPaths.Protectable(state, tunnel);

    /// <summary>A backup, or null when none fits. The state holds the tunnel's working path, but no backup for it.</summary>
    Route? Backup(NetworkState state, BackupRequest request);

    /// <summary>
    /// A backup that saves at least <paramref name="minimumGain"/> bit/s over the current one, which the state does not hold.
    /// </summary>
    Route? Improve(NetworkState state, BackupRequest request, Route current, long minimumGain) => null;
}

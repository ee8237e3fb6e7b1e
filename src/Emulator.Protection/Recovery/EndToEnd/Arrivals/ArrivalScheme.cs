using Emulator.Model;
using Emulator.Protection.Diagnosing;

namespace Emulator.Protection.Recovery.EndToEnd.Arrivals;

/// <summary>
/// A scheme for requests that arrive one by one: each gets its working path and its shared backup before the next is known.
/// </summary>
/// <param name="FallsBack">Whether to search on where the paper's rule finds no protected pair.</param>
internal abstract record ArrivalScheme(string Name, bool FallsBack) : IOnlineScheme, IHasPathRules
{
    public static SchemeOption Fallback { get; } =
        SchemeOption.Choice(
            "fallback",
            ["any-path", "none"],
            "Where the paper's rule finds no protected pair of paths: look for any other, or give up as the paper does"
        );

    public Reservation Reservation => Reservation.Shared;

    public virtual PathRules PathRules => BackupRules.EndToEnd;

    public virtual bool Reoptimises => false;

    public virtual int MostPasses => int.MaxValue;

    /// <summary>Seeds its random choices, if it makes any.</summary>
    public int Seed { get; init; }

    public IScheme Seeded(int seed) => this with { Seed = seed };

    public Plan Plan(PlanRequest request) => Admissions.Plan(this with { Seed = request.Seed }, request);

    public Route? Working(NetworkState state, Tunnel tunnel)
    {
        // The papers' rules know neither explicit hops nor the way back.
        if (!tunnel.IsDynamic || tunnel.PathOptions is not [] || tunnel.Constraints.IsTwoWay)
        {
            return WorkingPaths.Protectable(state, tunnel);
        }

        var chosen = ChooseWorking(state, tunnel);
        if (chosen is null)
        {
            return FallsBack ? WorkingPaths.Protectable(state, tunnel) : null;
        }

        return
            FallsBack
            && tunnel.Protected
            && WorkingPaths.Exposure(state, tunnel, chosen) is > 0 and var exposure
            && WorkingPaths.Protectable(state, tunnel) is { } other
            && WorkingPaths.Exposure(state, tunnel, other) < exposure
            ? other
            : chosen;
    }

    public Route? Backup(NetworkState state, BackupRequest request) =>
        ChooseBackup(state, request)
        ?? (
            FallsBack || request.Tunnel.StandbyPath is not null
                ? state.Search.Cheapest(request.Tunnel, state.AddedSpare(request))
                : null
        );

    public virtual Route? Improve(NetworkState state, BackupRequest request, Route current, long minimumGain) => null;

    protected static bool FallsBackIn(SchemeOptions options) => options.Word(Fallback) != "none";

    /// <summary>The paper's working path, or null where it has none.</summary>
    protected abstract Route? ChooseWorking(NetworkState state, Tunnel tunnel);

    /// <summary>The paper's backup, or null where it has none.</summary>
    protected abstract Route? ChooseBackup(NetworkState state, BackupRequest request);
}

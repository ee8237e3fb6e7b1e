using Emulator.Model;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>
/// Lo and Chuang's combined min-cost selection: of all provisioned pairs, the least working capacity plus BCRC.
/// </summary>
internal sealed record CombinedMinCost : CandidateScheme
{
    private CombinedMinCost(SchemeOptions options)
        : base(Entry.Name, options, Adjustment.From(options)) { }

    public static SchemeEntry Entry { get; } =
        new(
            "combined-min-cost",
            "The provisioned pair that adds least working and spare capacity, then the adjustment phase",
            "Lo and Chuang, The Proposed Mechanism",
            options => new CombinedMinCost(options),
            [.. SetOptions, .. Adjustment.Options]
        );

    protected override Route? ChooseWorking(NetworkState state, Tunnel tunnel)
    {
        var candidates = WithRoom(state, tunnel);
        var (best, least) = (candidates.FirstOrDefault(), long.MaxValue);

        // Candidates come shortest first, so once a working path alone costs as much as the best pair, so do the rest.
        foreach (var working in candidates.TakeWhile(route => tunnel.Protected && route.Hops * tunnel.Bandwidth < least))
        {
            var request = BackupRequest.For(state.Failures, tunnel, working);
            var (backup, cost) = request.Failures.Length == 0 ? (working, 0) : Cheapest(state, request);
            if (request.Trapped == 0 && backup is not null && (working.Hops * tunnel.Bandwidth) + cost < least)
            {
                (best, least) = (working, (working.Hops * tunnel.Bandwidth) + cost);
            }
        }

        return best;
    }
}

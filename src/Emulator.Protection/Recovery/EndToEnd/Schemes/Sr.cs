using Emulator.Model;
using Emulator.Protection.Recovery.EndToEnd.Backups;

namespace Emulator.Protection.Recovery.EndToEnd.Schemes;

/// <summary>Survivable routing (Liu, section V): SSR's first pass. A backup that has been placed never moves.</summary>
internal sealed class Sr(int orders) : IOnlineScheme
{
    public static SchemeEntry Entry { get; } =
        new(
            "sr",
            "Survivable routing: each backup takes the path that adds least spare capacity, once",
            "Liu, Tipper and Siripongwutikorn, V",
            options => new Sr(options.Whole(Ssr.Orders)),
            Ssr.Orders
        );

    public string Name => Entry.Name;

    public Reservation Reservation => Reservation.Shared;

    public Plan Plan(PlanRequest request) =>
        RandomOrders
            .Best(new BackupProblem(this, request), orders, request.Progress, (layout, order) => layout.Pass(order))
            .ToPlan();

    public Route? Backup(NetworkState state, BackupRequest request) =>
        state.Search.Cheapest(request.Tunnel, state.AddedCost(request));
}

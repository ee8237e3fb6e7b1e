using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Labs.Keys;

namespace Emulator.Experiments.Invariants;

/// <summary>
/// Judges a lab from outside the routers. Each invariant is reported once, with its first case and the count of the rest.
/// </summary>
internal static class Judge
{
    public static IEnumerable<Violation> Always(LabSession session) =>
        [
            .. Report(Invariant.NoOverbooking, TrafficInvariants.Overbookings(session)),
            .. Report(Invariant.LosslessMoves, TrafficInvariants.UnexplainedLosses(session)),
            .. Report(Invariant.RightTail, TrafficInvariants.Strays(session)),
        ];

    public static IEnumerable<Violation> AtRest(LabSession session, NetworkSnapshot snapshot)
    {
        var (tables, books, service) = (
            new TableInvariants(session, snapshot),
            new BookInvariants(session, snapshot),
            new ServiceInvariants(session, snapshot)
        );
        var repairs = new RepairInvariants(session, snapshot);
        var spread = MultipathInvariants.Apply(snapshot.Plan.Scheme) ? new MultipathInvariants(session, snapshot) : null;
        return
        [
            .. Report(Invariant.NoOverbooking, books.Overbookings()),
            .. Report(Invariant.NoLoop, tables.Loops()),
            .. Report(Invariant.ExactRows, spread?.WrongBooks() ?? books.WrongRows()),
            .. Report(Invariant.DatabasesAgree, tables.Disagreements()),
            .. Report(Invariant.NoOrphans, tables.Orphans().Concat(books.StaleBookings()).Concat(repairs.StaleBookings())),
            .. Report(Invariant.FullService, spread?.Shortfalls() ?? service.Shortfalls().Concat(repairs.Shortfalls())),
        ];
    }

    private static IEnumerable<Violation> Report(Invariant invariant, IEnumerable<string> cases) =>
        cases.ToList() is [var first, .. var rest]
            ?
            [
                new Violation(
                    ValueKinds.WordOf(invariant),
                    first + (rest.Count > 0 ? $" There are {rest.Count} more such cases." : "")
                ),
            ]
            : [];
}

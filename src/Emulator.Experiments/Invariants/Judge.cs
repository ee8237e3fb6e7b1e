using Emulator.Experiments.Outcomes;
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
            .. Report(Invariant.Constraints, ConstraintInvariants.Signalled(session)),
        ];

    public static IEnumerable<Violation> AtRest(LabSession session, NetworkSnapshot snapshot)
    {
        var rest = new RestingNetwork(session, snapshot);
        var tables = new TableInvariants(session, snapshot);
        var books = new BookInvariants(rest, snapshot);
        var shortfalls =
            from placement in snapshot.Plan.Placements
            from scheme in placement.Schemes
            from shortfall in FamilyAnalysis.Of(scheme).Shortfalls(rest, placement, scheme)
            select $"Tunnel {placement.Tunnel.Name} {shortfall}.";
        return
        [
            .. Report(Invariant.NoOverbooking, books.Overbookings()),
            .. Report(Invariant.NoLoop, tables.Loops()),
            .. Report(Invariant.ExactRows, books.WrongRows()),
            .. Report(Invariant.DatabasesAgree, tables.Disagreements()),
            .. Report(Invariant.NoOrphans, tables.Orphans().Concat(books.StaleBookings())),
            .. Report(Invariant.FullService, shortfalls),
            .. Report(Invariant.Constraints, ConstraintInvariants.AtRest(rest)),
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

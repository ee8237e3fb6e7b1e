using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Inspection;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Experiments.Invariants;

/// <summary>At rest: each arc's books add up, and say what the tunnels on it need.</summary>
internal sealed class BookInvariants(RestingNetwork rest, NetworkSnapshot snapshot)
{
    /// <summary>Bandwidths go through 32-bit floats.</summary>
    private const double Rounding = 1e-6;

    private readonly Network network = rest.Network;
    private readonly Addressing addressing = rest.Session.Addressing;
    private readonly ExpectedBooks[] expected = ExpectedBooks.Of(rest);

    /// <summary>False while LSPs are booked that no placement shows: a backup in use at a hop, or a half-signalled layout.</summary>
    private readonly bool areAllLspsKnown = snapshot
        .Routers.OfType<RouterSnapshot>()
        .All(router =>
            !router.Branches.Any(branch => branch.Switched)
            && !router.Tunnels.Any(tunnel => tunnel.Multipath is { IsBeingReplaced: true })
        );

    public IEnumerable<string> Overbookings() =>
        ForEachArc(
            (arc, _, port) =>
                port.Working + port.Spare > network.ReservableOf(arc)
                    ? $" has {Units.Bandwidth(port.Working + port.Spare)} booked, more than its capacity"
                    : null
        );

    public IEnumerable<string> WrongRows() =>
        ForEachArc((arc, _, port) => Inconsistency(port) ?? (BooksInFull(arc) ? null : WrongRow(expected[arc], port)));

    public IEnumerable<string> StaleBookings() =>
        ForEachArc((arc, router, port) => StaleBooking(arc, port, router.Lsps.Count(lsp => lsp.OutPort == addressing.Port(arc))));

    private static string? Inconsistency(PortSnapshot port)
    {
        IReadOnlyList<GCell>[] rows = [port.Row, .. port.Pools];
        var dedicated = port.Fmt.Where(entry => entry.Failures.Length == 0).Sum(entry => entry.Bandwidth);
        return port.Spare != dedicated + rows.Sum(cells => cells.Select(cell => cell.Bandwidth).DefaultIfEmpty().Max())
            ? $" reserves {Units.Bandwidth(port.Spare)}, which is not its row's maximum"
            : null;
    }

    private static Dictionary<FailureId, long> Sum(IEnumerable<GCell> cells) =>
        cells.AggregateBy(cell => cell.Failure, 0L, (sum, cell) => sum + cell.Bandwidth).ToDictionary();

    private static FailureId? Difference(Dictionary<FailureId, long> one, Dictionary<FailureId, long> other) =>
        one
            .Keys.Union(other.Keys)
            .Where(key => one.GetValueOrDefault(key) != other.GetValueOrDefault(key))
            .Cast<FailureId?>()
            .FirstOrDefault();

    /// <param name="fault">Says what is wrong, to follow the arc's name; null if nothing is.</param>
    private IEnumerable<string> ForEachArc(Func<int, RouterSnapshot, PortSnapshot, string?> fault)
    {
        for (var arc = 0; arc < network.ArcCount; arc++)
        {
            if (
                snapshot.Routers[network.From(arc)] is { } router
                && fault(arc, router, router.Ports[addressing.Port(arc)]) is { } found
            )
            {
                yield return $"{network.ArcName(arc)}{found}.";
            }
        }
    }

    private string? WrongRow(ExpectedBooks books, PortSnapshot port)
    {
        // The FMT lists only what failures add. Where none takes load away, it sums to the row exactly.
        var listed = Sum(port.Fmt.SelectMany(entry => entry.Failures.Select(failure => new GCell(failure, entry.Bandwidth))));
        if (
            !books.HasFallingLoads
            && areAllLspsKnown
            && Difference(Sum(port.Pools.SelectMany(cells => cells).Concat(port.Row)), listed) is { } unlisted
        )
        {
            return $": its G row and the sum of its FMT differ for {unlisted}";
        }

        var needed = Sum(
            books.Row.Where(cell => cell.Value > 0).Select(cell => new GCell(addressing.IdOf(cell.Key), cell.Value))
        );
        if (books.PartBackups is [] && areAllLspsKnown && Difference(Sum(port.Row), needed) is { } wrong)
        {
            return $": its G row does not hold what the live backups need for {wrong}";
        }

        return
            books
                .Diverted.Select(cell => (Failure: cell.Key, Load: cell.Value + books.Row.GetValueOrDefault(cell.Key)))
                .FirstOrDefault(cell => cell.Load > port.Spare * (1 + Rounding))
                is ({ } failure, var load)
            ? $" reserves {Units.Bandwidth(port.Spare)}, but the failure of {failure} would switch {Units.Bandwidth(load)} to it"
            : null;
    }

    /// <summary>A router that knows only RFC 3209 books each backup as a working LSP, so its books are not the scheme's.</summary>
    private bool BooksInFull(int arc) => rest.Session.Lab.IsOnlyRfc3209(network.From(arc));

    private string? StaleBooking(int arc, PortSnapshot port, int lsps)
    {
        var books = expected[arc];
        if (lsps == 0 && port.Working + port.Spare > 0)
        {
            return " has bandwidth booked, and no LSP";
        }

        if (!areAllLspsKnown || BooksInFull(arc))
        {
            return null;
        }

        if (port.Working != books.Working || (books.PartBackups is [] && lsps != books.Lsps))
        {
            return $" holds {lsps} LSPs and {Units.Bandwidth(port.Working)} of working bandwidth, but the head-ends have {books.Lsps} and {Units.Bandwidth(books.Working)} on it";
        }

        var least = books.HasFallingLoads ? 0 : books.PartBackups.DefaultIfEmpty().Max();
        return port.Spare > (books.SpareOfIngresses + books.PartBackups.Sum()) * (1 + Rounding) || port.Spare < least
            ? $" reserves {Units.Bandwidth(port.Spare)}, which does not fit the backups on it"
            : null;
    }
}

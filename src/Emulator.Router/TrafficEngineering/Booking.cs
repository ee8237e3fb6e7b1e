using Emulator.Wire;
using Emulator.Wire.Ospf;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.TrafficEngineering;

/// <summary>An LSP's name throughout the network (RFC 3209, 2.1).</summary>
internal readonly record struct LspKey(Session Session, Sender Sender)
{
    /// <summary>Of a Path, which always names both.</summary>
    public static LspKey Of(RsvpMessage path) => new(path.Session!.Value, path.Sender!.Value);
}

internal enum BookingKind
{
    Working,
    SharedBackup,
    DedicatedBackup,
}

/// <summary>What one LSP asks of one arc, in bit/s.</summary>
internal sealed record Booking(LspKey Lsp, BookingKind Kind, long Bandwidth, int HoldPriority)
{
    /// <summary>The failures that activate a shared backup.</summary>
    public FailureId[] Failures { get; init; } = [];

    /// <summary>For a path of a multipath, what it books in place of <see cref="Bandwidth"/>.</summary>
    public PathLoads? Loads { get; init; }

    /// <summary>The virtual edge that the LSP is on. Its backups share with each other only.</summary>
    public Ipv4? Pool { get; init; }

    /// <summary>The LSP id of the working LSP that a backup protects.</summary>
    public ushort Protects { get; init; }

    /// <summary>
    /// A backup that carries traffic on the spare capacity that it booked, and is about to become a working LSP.
    /// </summary>
    public bool Activated { get; init; }
}

/// <summary>
/// What one tunnel needs on one arc. Its LSPs share as in RFC 3209, 2.5: an old and a new working LSP count once, and so do an
/// old and a new backup. A backup also rides on a working LSP other than the one it protects, since one of the two is leaving.
/// </summary>
internal readonly record struct TunnelShare(long Working, long Dedicated, long Shared, FailureId[] Failures)
{
    public Ipv4? Pool { get; private init; }

    /// <summary>What each failure adds to a multipath's working load. It is negative where one moves traffic away.</summary>
    public GCell[] Changes { get; init; } = [];

    /// <summary>Each amount in <see cref="Changes"/>, with the failures that add it.</summary>
    public IEnumerable<(long Bandwidth, FailureId[] Failures)> Rises =>
        Changes.GroupBy(cell => cell.Bandwidth, cell => cell.Failure, (bandwidth, failures) => (bandwidth, failures.ToArray()));

    public static TunnelShare Of(IReadOnlyList<Booking> bookings)
    {
        if (bookings.Any(booking => booking.Loads is not null))
        {
            return LoadsByFailure.Of(bookings.Select(booking => booking.Loads ?? new PathLoads(0, booking.Bandwidth, [])));
        }

        long working = 0,
            dedicated = 0,
            shared = 0;
        FailureId[] failures = [];
        Ipv4? pool = null;
        foreach (var booking in bookings)
        {
            working = Math.Max(working, booking.Kind == BookingKind.Working ? booking.Bandwidth : 0);
        }

        foreach (var backup in bookings.Where(booking => booking.Kind != BookingKind.Working))
        {
            // On a bridge a backup runs beside its own working LSP for good, and Liu's G counts both.
            var besideItsOwn = bookings.Any(other =>
                other.Kind == BookingKind.Working && other.Lsp.Sender.LspId == backup.Protects
            );
            var needed = besideItsOwn ? backup.Bandwidth : backup.Bandwidth - working;
            if (backup.Kind == BookingKind.DedicatedBackup)
            {
                dedicated = Math.Max(dedicated, needed);
            }
            else if (needed > 0)
            {
                shared = Math.Max(shared, needed);
                pool = backup.Pool;
                failures =
                    failures is [] && AreDistinct(backup.Failures) ? backup.Failures : [.. failures.Union(backup.Failures)];
            }
        }

        return new TunnelShare(working, dedicated, shared, failures) { Pool = pool };
    }

    /// <summary>A list that names each failure once needs no copy. That is quick to see if it is in order.</summary>
    private static bool AreDistinct(FailureId[] failures)
    {
        for (var i = 1; i < failures.Length; i++)
        {
            if (failures[i - 1].Number >= failures[i].Number)
            {
                return false;
            }
        }

        return true;
    }
}

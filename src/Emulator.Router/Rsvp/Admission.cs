using Emulator.Model;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>
/// Admission control and preemption on one arc (RFC 3209, 4.7.3), and the commitment of activated backups (RFC 4872, 9.3).
/// Bandwidth is booked when the Path passes, so that two setups cannot both count on the same room.
/// </summary>
internal sealed class Admission
{
    /// <summary>Long enough for all backups that one failure activates to say so, before any idle backup is evicted.</summary>
    private static readonly TimeSpan CommitDelay = TimeSpan.FromMilliseconds(200);

    private readonly ArcLedger ledger;
    private readonly LspExtensions extensions;
    private readonly Action<LspKey> preempted;
    private readonly Alarm commit;

    /// <summary>The backups that wait for the next commitment, in the order in which they were activated.</summary>
    private readonly List<LspKey> activations = [];

    public Admission(RouterContext router, ArcLedger ledger, LspExtensions extensions, Action<LspKey> preempted)
    {
        this.extensions = extensions;
        this.ledger = ledger;
        this.preempted = preempted;
        commit = router.Timers.Create(Commit);
    }

    public bool IsCommitting => commit.IsSet;

    /// <summary>Whether a new backup would cost this arc more than its head-end reckoned with.</summary>
    /// <param name="arc">This arc's address.</param>
    public bool ExceedsQuota(LspKey lsp, RsvpMessage path, Ipv4 arc) =>
        SpareQuota.In(path) is { } quota && ledger.Find(lsp) is null && ledger.AddedSpare(BookingFor(lsp, path)) > quota.On(arc);

    public bool Admit(LspKey lsp, RsvpMessage path)
    {
        var wanted = extensions.Adjust(BookingFor(lsp, path), path);
        if (ledger.Find(lsp) is { Kind: not BookingKind.Working } backup && wanted.Kind == BookingKind.Working)
        {
            // As a working LSP it no longer shares, and the rest of the row may not fit beside it.
            if (ledger.Admit([wanted], mayGiveWay: _ => false) is null)
            {
                ledger.Admit([backup with { Activated = true }], mayGiveWay: _ => false);
                activations.Add(lsp);
                commit.Within(CommitDelay);
            }

            return true;
        }

        var setupPriority = path.SessionAttribute?.Setup ?? Tunnel.LowestPriority;
        return Book([wanted], other => other.HoldPriority > setupPriority);
    }

    /// <summary>Changes what may be booked, and returns the LSPs that no longer fit.</summary>
    public List<LspKey> Resize(long? bookable) => ledger.Resize(bookable).ConvertAll(booking => booking.Lsp);

    public void Release(LspKey lsp) => ledger.Release(lsp);

    private static Booking BookingFor(LspKey lsp, RsvpMessage path)
    {
        var kind = path.Protection switch
        {
            { Protecting: true, Operational: false, Secondary: true } when path.PrimaryPathRoute.Length > 0 =>
                BookingKind.SharedBackup,
            { Protecting: true, Operational: false } => BookingKind.DedicatedBackup,
            _ => BookingKind.Working,
        };
        return new Booking(lsp, kind, WireBandwidth.Of(path), path.SessionAttribute?.Hold ?? Tunnel.LowestPriority)
        {
            Loads = PathLoads.In(path),
            Failures = path.PrimaryPathRoute,
            Protects = path.Association?.Id ?? 0,
        };
    }

    private bool Book(List<Booking> bookings, Func<Booking, bool> mayGiveWay)
    {
        var evicted = ledger.Admit(bookings, mayGiveWay);
        evicted?.ForEach(other => preempted(other.Lsp));
        return evicted is not null;
    }

    /// <summary>
    /// Idle backups give way to those that carry traffic. If that is not enough, two failures met on this arc: the weaker LSP
    /// goes and, at equal priority, the one that came last.
    /// </summary>
    private void Commit()
    {
        while (ledger.Bookings.Where(booking => booking.Activated).ToList() is [_, ..] activated)
        {
            var working = activated.ConvertAll(booking => booking with { Kind = BookingKind.Working, Activated = false });
            if (!Book(working, other => other.Kind != BookingKind.Working))
            {
                var weakest = activated.MaxBy(booking => (booking.HoldPriority, activations.IndexOf(booking.Lsp)))!.Lsp;
                ledger.Release(weakest);
                preempted(weakest);
            }
        }

        activations.Clear();
    }
}

using System.Runtime.InteropServices;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.TrafficEngineering;

/// <summary>
/// The exact books of one outgoing arc: its working total, its FMT, and the row of G that the FMT sums to (Liu, equation 18).
/// The arc reserves the row's maximum.
/// </summary>
internal sealed class ArcLedger(long? capacity)
{
    private readonly Dictionary<Session, (List<Booking> Bookings, TunnelShare Share)> tunnels = [];
    private readonly Dictionary<FailureId, long> row = [];
    private long? rowMaximum = 0;

    public event Action? Changed;

    public long Working { get; private set; }

    /// <summary>The spare capacity outside the row: of backups that share with none, and of the <see cref="Pools"/>.</summary>
    public long Dedicated { get; private set; }

    public SparePools Pools { get; } = new();

    public long Spare => Dedicated + (rowMaximum ??= FindMaximum());

    public IEnumerable<Booking> Bookings => tunnels.Values.SelectMany(tunnel => tunnel.Bookings);

    private bool IsOverbooked => capacity is not null && Working + Spare > capacity;

    /// <summary>Without the failures that lower the load, as those of multipaths can.</summary>
    public GCell[] Row()
    {
        GCell[] cells = [.. row.Where(cell => cell.Value > 0).Select(cell => new GCell(cell.Key, cell.Value))];
        Array.Sort(Array.ConvertAll(cells, cell => cell.Failure.Number), cells);
        return cells;
    }

    public FmtEntry[] Fmt()
    {
        List<FmtEntry> entries = new(tunnels.Count);
        foreach (var (tunnel, (_, share)) in tunnels)
        {
            // A dedicated standby names no failures. A tunnel can have one on the same arc as backups that share.
            Add(tunnel, share.Dedicated, []);
            Add(tunnel, share.Shared, share.Failures);
        }

        foreach (var (tunnel, (_, share)) in tunnels.Where(each => each.Value.Share.Changes is not []))
        {
            share.Rises.ToList().ForEach(rise => Add(tunnel, rise.Bandwidth, rise.Failures));
        }

        return [.. entries];

        void Add(Session tunnel, long bandwidth, FailureId[] failures)
        {
            if (bandwidth > 0)
            {
                entries.Add(new FmtEntry(tunnel.ExtendedTunnelId, tunnel.Tail, tunnel.TunnelId, bandwidth, failures));
            }
        }
    }

    /// <summary>What stays booked if all LSPs that hold more weakly than a priority are preempted (RFC 3630, 2.5.8).</summary>
    public long BookedAt(int priority)
    {
        if (Bookings.All(booking => booking.HoldPriority <= priority))
        {
            return Working + Spare;
        }

        var strong = new ArcLedger(capacity);
        foreach (var booking in Bookings.Where(booking => booking.HoldPriority <= priority))
        {
            strong.Put(booking.Lsp, booking);
        }

        return strong.Working + strong.Spare;
    }

    public Booking? Find(LspKey lsp) => tunnels.GetValueOrDefault(lsp.Session).Bookings?.Find(booking => booking.Lsp == lsp);

    /// <summary>By how much a new booking would raise the spare capacity.</summary>
    public long AddedSpare(Booking booking)
    {
        var before = Spare;
        Put(booking.Lsp, booking);
        var added = Spare - before;
        Put(booking.Lsp, null);
        return added;
    }

    /// <summary>
    /// Books LSPs, or changes their bookings. Returns the bookings that had to give way, weakest first and no more than needed;
    /// or null, with nothing changed, when even that leaves no room.
    /// </summary>
    public List<Booking>? Admit(List<Booking> bookings, Func<Booking, bool> mayGiveWay)
    {
        var before = bookings.ConvertAll(booking => (booking.Lsp, Booking: Find(booking.Lsp)));
        bookings.ForEach(booking => Put(booking.Lsp, booking));
        var evicted = IsOverbooked
            ? Evict(other => mayGiveWay(other) && bookings.All(own => own.Lsp.Session != other.Lsp.Session))
            : [];
        if (IsOverbooked)
        {
            evicted.ForEach(other => Put(other.Lsp, other));
            before.ForEach(old => Put(old.Lsp, old.Booking));
            return null;
        }

        Changed?.Invoke();
        return evicted;
    }

    /// <summary>Changes what may be booked. Returns the bookings that no longer fit, weakest first and no more than needed.</summary>
    public List<Booking> Resize(long? bookable)
    {
        capacity = bookable;
        var evicted = IsOverbooked ? Evict(_ => true) : [];
        Changed?.Invoke();
        return evicted;
    }

    public void Release(LspKey lsp)
    {
        Put(lsp, null);
        Changed?.Invoke();
    }

    private List<Booking> Evict(Func<Booking, bool> mayGiveWay)
    {
        List<Booking> evicted =
        [
            .. Bookings.Where(mayGiveWay).OrderByDescending(other => (other.Kind != BookingKind.Working, other.HoldPriority)),
        ];
        evicted.ForEach(other => Put(other.Lsp, null));

        // Whether a backup frees anything depends on the others in its row, so all go, and then as many as fit come back.
        for (var i = IsOverbooked ? -1 : evicted.Count - 1; i >= 0; i--)
        {
            Put(evicted[i].Lsp, evicted[i]);
            if (IsOverbooked)
            {
                Put(evicted[i].Lsp, null);
            }
            else
            {
                evicted.RemoveAt(i);
            }
        }

        return evicted;
    }

    private void Put(LspKey lsp, Booking? booking)
    {
        var (bookings, share) = tunnels.TryGetValue(lsp.Session, out var known)
            ? known
            : (new(capacity: 1), new TunnelShare(0, 0, 0, []));
        Count(share, sign: -1);
        bookings.RemoveAll(other => other.Lsp == lsp);
        if (booking is not null)
        {
            bookings.Add(booking);
        }

        share = TunnelShare.Of(bookings);
        Count(share, sign: 1);
        if (bookings.Count == 0)
        {
            tunnels.Remove(lsp.Session);
        }
        else
        {
            tunnels[lsp.Session] = (bookings, share);
        }
    }

    private void Count(TunnelShare share, int sign)
    {
        Working += sign * share.Working;
        Dedicated += sign * share.Dedicated;
        if (share.Pool is { } pool)
        {
            Dedicated += Pools.Add(pool, share.Failures, sign * share.Shared);
            return;
        }

        foreach (var failure in share.Failures)
        {
            Count(failure, sign * share.Shared);
        }

        foreach (var cell in share.Changes)
        {
            Count(cell.Failure, sign * cell.Bandwidth);
        }
    }

    private void Count(FailureId failure, long bandwidth)
    {
        var cell = CollectionsMarshal.GetValueRefOrAddDefault(row, failure, out _) += bandwidth;

        // The row is searched again only when the cell that held its maximum has fallen.
        rowMaximum =
            cell >= rowMaximum ? cell
            : cell - bandwidth == rowMaximum ? null
            : rowMaximum;
        if (cell == 0)
        {
            row.Remove(failure);
        }
    }

    private long FindMaximum()
    {
        long maximum = 0;
        foreach (var cell in row.Values)
        {
            maximum = Math.Max(maximum, cell);
        }

        return maximum;
    }
}

using Emulator.Router.Forwarding;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>
/// A bypass tunnel (RFC 4090, 6.4), as wide as the LSPs that count on it. It grows by make-before-break, so that a refusal
/// leaves those that it already had protected.
/// </summary>
internal sealed class Bypass
{
    private const int Mtu = 1500;

    /// <summary>LSPs come and go in bursts, and one change of size should serve a whole burst.</summary>
    private static readonly TimeSpan ResizeHold = TimeSpan.FromMilliseconds(5);

    private readonly LocalRepairs repairs;
    private readonly BackupRoute route;
    private readonly (byte Setup, byte Hold) priorities;
    private readonly List<Seat> seats = [];
    private readonly Alarm resize;
    private BackupLsp? current;
    private BackupLsp? wider;
    private long currentBandwidth;
    private long widerBandwidth;
    private bool isInUse;

    public Bypass(LocalRepairs repairs, ushort tunnelId, BackupRoute route, RepairWish wish)
    {
        (this.repairs, TunnelId, this.route, priorities) = (repairs, tunnelId, route, (wish.Setup, wish.Hold));
        resize = repairs.Router.Timers.Create(Resize);
    }

    public ushort TunnelId { get; }

    public bool IsChanging => resize.IsSet;

    public bool Serves(BackupRoute wanted, RepairWish wish) =>
        !isInUse && priorities == (wish.Setup, wish.Hold) && route.IsSameAs(wanted);

    public IBackup Admit(ProtectedLsp lsp, BackupRoute wanted)
    {
        seats.Add(new Seat(this, lsp, wanted));
        resize.Within(ResizeHold);
        return seats[^1];
    }

    private void Resize()
    {
        if (seats.Count == 0)
        {
            current?.Close();
            wider?.Close();
            repairs.Bypasses.Remove(this);
            return;
        }

        // The first to come are the first covered. An old and a new LSP of one tunnel never carry traffic together.
        Dictionary<Session, long> widths = [];
        long needed = 0;
        foreach (var seat in seats)
        {
            var before = widths.GetValueOrDefault(seat.Lsp.State.Key.Session);
            needed += (widths[seat.Lsp.State.Key.Session] = Math.Max(before, seat.Lsp.Wish.Bandwidth)) - before;
            seat.IsCovered = current is not null && needed <= currentBandwidth;
        }

        if (wider is null && !isInUse && (current is null || needed > currentBandwidth))
        {
            (wider, widerBandwidth) = (new BackupLsp(repairs, Path(needed), route.Failures, Established, Lost), needed);
        }
        else if (wider is null && needed < currentBandwidth)
        {
            current!.Shrink(currentBandwidth = needed);
        }

        seats.ToList().ForEach(seat => seat.Lsp.BackupChanged());
    }

    private RsvpMessage Path(long bandwidth) =>
        new(RsvpMessageType.Path)
        {
            Session = new Session(route.Merge, TunnelId, repairs.Router.RouterId),
            Sender = new Sender(repairs.Router.RouterId, repairs.NewLspId()),
            ExplicitRoute = [.. route.Hops.Select(hop => new ExplicitHop(hop))],
            LabelRequest = (ushort)EtherType.Ipv4,
            SessionAttribute = new SessionAttribute(
                priorities.Setup,
                priorities.Hold,
                SessionFlags.SharedExplicit,
                $"bypass of {route.Failures[route.AvoidsRouter ? 1 : 0]}"
            ),
            Tspec = TokenBucket.Of(WireBandwidth.RoundedDown(bandwidth)),
            Adspec = Adspec.Default(Mtu),
        };

    private void Established()
    {
        if (wider?.Out is not null)
        {
            current?.Close();
            (current, currentBandwidth, wider) = (wider, widerBandwidth, null);
        }

        Resize();
    }

    private void Lost(Ipv4? where)
    {
        current = current?.Out is null ? null : current;
        wider?.Close();
        wider = null;
        seats.FindAll(seat => current is null || !seat.IsCovered).ForEach(seat => seat.Lsp.Lost(seat, where));
        resize.Within(ResizeHold);
    }

    private void Activate()
    {
        if (!isInUse)
        {
            isInUse = true;
            wider?.Close();
            wider = null;
            current?.Activate();
        }
    }

    /// <summary>One LSP's place in the tunnel.</summary>
    private sealed class Seat(Bypass bypass, ProtectedLsp lsp, BackupRoute route) : IBackup
    {
        private LspKey? signalled;
        private int? offeredLabel;

        public ProtectedLsp Lsp => lsp;

        public bool IsCovered { get; set; }

        public BackupRoute Route => route;

        public LspKey? Key => bypass.current?.Key;

        /// <summary>The merge point's label, under the tunnel's.</summary>
        public LabelHop? Hop =>
            IsCovered && bypass.current?.Out is { } outer && (offeredLabel ?? lsp.LabelAt(route)) is { } inner
                ? new LabelHop(outer.NextHop, inner, outer.Label)
                : null;

        /// <summary>The LSP's Path now goes through the tunnel, or the merge point would let its state go (6.4.3).</summary>
        public void Activate()
        {
            bypass.Activate();
            var path = lsp.Wish.BackupPath(lsp.State.Path, lsp.Interface) with
            {
                ExplicitRoute = [new ExplicitHop(route.Merge), .. lsp.Beyond(route.Skipped)],
            };
            signalled = bypass.repairs.Distant.Signal(
                path,
                route.Merge,
                () => bypass.current?.Out,
                Offered,
                () => lsp.Lost(this, null)
            );
        }

        public void Close()
        {
            if (signalled is { } key)
            {
                bypass.repairs.Distant.Tear(key);
            }

            (signalled, IsCovered) = (null, false);
            bypass.seats.Remove(this);
            bypass.resize.Within(ResizeHold);
        }

        private void Offered(int label)
        {
            offeredLabel = label;
            lsp.BackupChanged();
        }
    }
}

using Emulator.Experiments.Outcomes;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Runtime;

namespace Emulator.Experiments.Running;

internal enum ArcCondition
{
    Up,

    /// <summary>Frames vanish, and the receiver still has carrier.</summary>
    Silent,

    /// <summary>Frames vanish, and the receiver has no carrier.</summary>
    Dark,
}

/// <summary>
/// A lab's routers and wires, in virtual time or live. Routers and arcs have the lab's indices. One thread drives it.
/// </summary>
internal interface ILabNetwork
{
    /// <summary>As in the results: <c>virtual</c> or <c>live</c>.</summary>
    string Mode { get; }

    /// <summary>Since the network was made.</summary>
    TimeSpan Now { get; }

    /// <summary>How much later than its links' delays a probe or an event may still reach the observer.</summary>
    TimeSpan Slack { get; }

    /// <summary>How many tunnels it can probe at the full rate at once, without disturbing what is measured.</summary>
    int MostWatched => int.MaxValue;

    /// <summary>Whether <see cref="Watch"/> works. Reading the tables of live routers would disturb what is measured.</summary>
    bool ShowsTables => false;

    /// <summary>Whether nothing outside the lab keeps time with it, so that idle time may be left out.</summary>
    bool MaySkipTime => false;

    /// <summary>Why the outages that were measured on this network may be off. See <see cref="Caveat.Matters"/>.</summary>
    /// <param name="events">Each event so far, with the time of this network at which it was applied.</param>
    IEnumerable<Caveat> Caveats(IReadOnlyList<(TimeSpan At, EventResult Outcome)> events) => [];

    /// <summary>Control frames that found a router's queue full, in the queued model.</summary>
    long QueueDrops => 0;

    /// <summary>Whether another vendor's router plays this one. It cannot be asked anything.</summary>
    bool IsForeign(int router) => false;

    /// <summary>The id of a tunnel that its head-end had before the session began.</summary>
    ushort? IdOf(string tunnel) => null;

    /// <summary>Lets time pass, and calls the observer on this thread with all that happened.</summary>
    void RunUntil(TimeSpan time, ILabObserver observer);

    void Boot(int router, RouterConfig config);

    /// <summary>Stops a router without a word to its neighbours. It loses all its state.</summary>
    void Crash(int router);

    /// <summary>Frames in flight on an arc are lost when it stops being up. All arcs begin up.</summary>
    void Set(int arc, ArcCondition condition);

    /// <summary>Puts a rule for control messages in force from now on.</summary>
    void Disturb(MessageFault fault) =>
        throw new InputException(
            "--live",
            "Message faults exist only in virtual time.",
            "Remove 'faults' and the 'disturb' events, or run without --live."
        );

    // The rest do nothing, or return null, at a router that is down.
    void ConfigureTunnel(int router, TunnelConfig tunnel);

    void RemoveTunnel(int router, ushort id);

    void Reoptimise(int router, ushort id);

    void ConfigureInterface(int router, int port, InterfaceValues values);

    /// <summary>Begins or ends the drain of a whole router.</summary>
    void Drain(int router, bool drained);

    /// <summary>Hands an IPv4 packet to a tunnel's entrance.</summary>
    void Inject(int router, ushort tunnelId, ReadOnlySpan<byte> packet);

    RouterStatus? Status(int router);

    RouterSnapshot? Snapshot(int router);

    /// <summary>A router's forwarding tables, which report each change to an entry that has been read.</summary>
    IForwardingTables? Watch(int router, Action<TableEntry> changed) => null;
}

internal interface ILabObserver
{
    void Reported(TimeSpan at, int router, RouterEvent routerEvent);

    /// <summary>The bit/s booked on an arc of limited capacity, after each change. A live network does not say.</summary>
    void Booked(int arc, long total) { }

    /// <summary>
    /// The clock is about to move on, so the routers' tables are final for this moment. A live network does not say.
    /// </summary>
    void Advancing() { }

    /// <summary>A UDP datagram left a tunnel at this router.</summary>
    void Delivered(TimeSpan at, int router, int udpPort, ReadOnlySpan<byte> payload);
}

using Emulator.Daemon.Configuration;
using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Daemon.Records;

internal sealed record ApiError(string Error);

/// <summary>The body of a request to begin or end the drain of a router, and its answer.</summary>
internal sealed record DrainOrder(bool Drained);

/// <summary>The body of a request to ping or trace a tunnel.</summary>
internal sealed record TestOrder(int Count, TimeSpan Timeout);

/// <param name="Number">Counts from 1 since the daemon began.</param>
/// <param name="Time">Since 1970.</param>
internal sealed record LoggedEvent(long Number, TimeSpan Time, RouterEvent Event);

internal sealed record Started(Ipv4 RouterId, string Listen) : RouterEvent;

internal sealed record Stopped : RouterEvent;

/// <summary>How well a paced lab keeps up with the wall clock.</summary>
/// <param name="Lag">How far it is behind, and will catch up.</param>
/// <param name="Slipped">All the time that it has given up making good.</param>
/// <param name="Stopped">The routers that have been stopped.</param>
internal sealed record Pace(TimeSpan Lag, TimeSpan WorstLag, TimeSpan Slipped, IReadOnlyList<int> Stopped);

/// <summary>What the wire behind one port of a paced lab is to do.</summary>
internal sealed record WireChange(int Router, int Port, WireConfig Wire);

/// <summary>A paced lab could not keep up, and has set its clock back against the wall clock.</summary>
internal sealed record ClockSlipped(TimeSpan By) : RouterEvent;

/// <summary>A tunnel that ends here has lost a run of its head-end's probes, and is back.</summary>
internal sealed record OutageMeasured(Ipv4 Head, ushort TunnelId, long LostProbes, TimeSpan Outage) : RouterEvent;

/// <summary>BFD has declared a neighbour down, this long after its last frame.</summary>
internal sealed record SilenceDetected(int Port, TimeSpan Silence) : RouterEvent;

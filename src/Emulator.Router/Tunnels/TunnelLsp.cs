using Emulator.Router.Configuration;
using Emulator.Router.Lsps;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Tunnels;

/// <summary>An instance that carries a whole tunnel, or stands by to do so.</summary>
/// <param name="config">The tunnel as it was configured when this instance was signalled.</param>
internal sealed class TunnelLsp(Ingress ingress, TunnelConfig config, RsvpMessage path, Ipv4[] hops)
    : LspInstance(ingress, path, hops)
{
    public TunnelConfig Config => config;

    /// <summary>For a standby, the failures of the primary's route that it survives.</summary>
    public FailureId[] Survives { get; init; } = [];

    /// <summary>Whether it still works but has to be replaced, as when a hop carries it round a failure.</summary>
    public bool IsOutdated { get; set; }

    /// <summary>The arcs that have soft-preempted it, and so book nothing for it. Each is the address that it leaves from.</summary>
    public List<Ipv4> PreemptedOn { get; } = [];
}

using Emulator.Protection;
using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.Lsps;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Tunnels;

/// <summary>A tunnel that begins at this router. Each family says in a subclass which LSPs carry it.</summary>
/// <param name="schemes">The tunnel's schemes. The one that carries it is the last.</param>
internal abstract class IngressTunnel(Ingress ingress, TunnelConfig config, IReadOnlyList<IScheme> schemes)
    : Reviewable(ingress.Router, ingress.Reviews)
{
    public Ingress Ingress => ingress;

    public TunnelConfig Config { get; private set; } = config;

    public IReadOnlyList<IScheme> Schemes => schemes;

    public TunnelEntrance Entrance { get; } = new();

    public override string Subject => $"tunnel {Config.Name}";

    public override int Priority => Config.SetupPriority;

    /// <summary>The protection level that the hops see, once both bandwidths have been rounded for the wire.</summary>
    public double SignalledLevel =>
        WireBandwidth.AsSignalled(Config.Bandwidth) is > 0 and var whole
            ? (double)WireBandwidth.AsSignalled(Config.ForBackup().Bandwidth) / whole
            : 1;

    protected RouterContext Router => ingress.Router;

    /// <summary>A change of path, bandwidth or priority is made before it breaks.</summary>
    public virtual void Configure(TunnelConfig changed)
    {
        Config = changed;
        BackOff.Reset();
        RequestReview();
    }

    /// <summary>Tears all its LSPs down.</summary>
    public abstract void Close();

    public virtual TunnelSnapshot Describe() =>
        new(Config.Name, Config.Id, Config.Tail, Config.Bandwidth, Working: null, Backup: null)
        {
            Exits = ExitSnapshot.Of(Entrance),
            IsRouted = Entrance.RoutedTo is not null,
        };

    /// <summary>The Path of a new LSP of this tunnel, with the bandwidth and priorities of the given configuration.</summary>
    public RsvpMessage NewPath(TunnelConfig asked, Ipv4[] hops)
    {
        var flags = SessionFlags.SharedExplicit | SessionFlags.LabelRecording;
        var attribute = new SessionAttribute((byte)asked.SetupPriority, (byte)asked.HoldPriority, flags, asked.Name);
        return ingress.NewPath(asked.Tail, asked.Id, hops, asked.Bandwidth, attribute);
    }
}

using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.HeadEnd;

/// <summary>An LSP as its head-end knows it.</summary>
/// <param name="config">The tunnel as it was configured when this LSP was signalled.</param>
internal sealed class HeadLsp(LspKey key, TunnelConfig config, Ipv4[] hops, TimeSpan signalledAt)
{
    private const int Mtu = 1500;

    public LspKey Key => key;

    public ushort Id => key.Sender.LspId;

    public TunnelConfig Config => config;

    /// <summary>The address at the far end of each link.</summary>
    public Ipv4[] Hops => hops;

    public TimeSpan SignalledAt => signalledAt;

    /// <summary>In bit/s, as the hops read it from the wire.</summary>
    public long Bandwidth => BandwidthOf(config);

    /// <summary>Null for an LSP that was signalled as a working one.</summary>
    public BackupDuty? Duty { get; init; }

    /// <summary>Set for a backup that replaces another only to save spare capacity, until it is up.</summary>
    public SpareQuota? Quota { get; set; }

    /// <summary>Whether this backup has been switched to, and so is now the working LSP.</summary>
    public bool Activated { get; set; }

    /// <summary>Whether a hop may be carrying it round a failure, so that it still works but has to be replaced.</summary>
    public bool IsRepaired { get; set; }

    public LspRole Role => Duty is null || Activated ? LspRole.Working : LspRole.Backup;

    /// <summary>Null until the Resv has arrived.</summary>
    public LabelHop? Out { get; set; }

    public static long BandwidthOf(TunnelConfig tunnel) => WireBandwidth.Bits(WireBandwidth.RoundedDown(tunnel.Bandwidth));

    /// <summary>
    /// A working LSP is plain RFC 3209, which any vendor's router carries. A backup adds the objects of RFC 4872: secondary
    /// (S) when
    /// it shares, and operational (O) instead once it carries traffic.
    /// </summary>
    public RsvpMessage Path() =>
        new(RsvpMessageType.Path)
        {
            Session = key.Session,
            Sender = key.Sender,
            ExplicitRoute = [.. hops.Select(hop => new ExplicitHop(hop))],
            LabelRequest = (ushort)EtherType.Ipv4,
            SessionAttribute = new SessionAttribute(
                (byte)config.SetupPriority,
                (byte)config.HoldPriority,
                SessionFlags.SharedExplicit | SessionFlags.LabelRecording,
                config.Name
            ),
            Tspec = TokenBucket.Of(WireBandwidth.RoundedDown(config.Bandwidth)),
            Adspec = Adspec.Default(Mtu),
            Protection = Duty is null
                ? null
                : new Wire.Rsvp.Protection
                {
                    Protecting = true,
                    Secondary = Duty.Shared && !Activated,
                    Operational = Activated,
                    LspFlags = Duty.Shared ? LspProtectionType.ReroutingWithoutExtraTraffic : LspProtectionType.OneToN,
                },
            Association = Duty is null ? null : new Association(Association.Recovery, Duty.Protects, key.Sender.Address),
            PrimaryPathRoute = Duty is { Shared: true } && !Activated ? Duty.Failures : [],
            Unknown = Quota is null ? [] : [Quota.Encode()],
        };
}

/// <param name="Protects">The id of the working LSP.</param>
/// <param name="Failures">The failures of that LSP's route that the backup survives.</param>
internal sealed record BackupDuty(ushort Protects, FailureId[] Failures, bool Shared);

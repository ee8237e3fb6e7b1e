using Emulator.Protection.Recovery.LocalRepair;
using Emulator.Router.Forwarding;
using Emulator.Router.Lsps;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>A <see cref="RepairRoute"/> by the names on the wire, which outlast the view that it was chosen on.</summary>
/// <param name="Hops">The address at the far end of each link, up to the merge point.</param>
/// <param name="Merge">The merge point's router id.</param>
/// <param name="Arrival">The address by which the protected LSP enters it.</param>
/// <param name="Skipped">How many links of the protected LSP lie before the merge point.</param>
internal sealed record BackupRoute(Ipv4[] Hops, Ipv4 Merge, Ipv4 Arrival, int Skipped, FailureId[] Failures, long Metric)
{
    /// <summary>False if it reserves nothing, because no way had room.</summary>
    public bool IsGuaranteed { get; init; } = true;

    /// <summary>Whether it is an explicit bypass.</summary>
    public bool IsConfigured { get; init; }

    public bool AvoidsRouter => Array.Exists(Failures, failure => failure.Kind == FailureKind.Router);

    /// <summary>RFC 4090 cannot share capacity, so its backups carry the objects of RFC 4872 like any other shared backup.</summary>
    public RsvpMessage AsSharedBackup(RsvpMessage path) =>
        path with
        {
            Protection = Wire.Rsvp.Protection.OfBackup(shares: true),
            PrimaryPathRoute = Failures,
        };

    public bool IsSameAs(BackupRoute other) =>
        Hops.AsSpan().SequenceEqual(other.Hops)
        && Failures.AsSpan().SequenceEqual(other.Failures)
        && IsGuaranteed == other.IsGuaranteed;
}

/// <summary>One LSP's way round the next link: a detour of its own, or a place in a bypass tunnel.</summary>
internal interface IBackup
{
    BackupRoute Route { get; }

    /// <summary>The LSP that leaves this router; null until it is up.</summary>
    LspInstance? Instance { get; }

    /// <summary>What replaces the protected LSP's entry in the label table; null until the backup is ready.</summary>
    LabelHop? Hop { get; }

    /// <summary>Tells the routers downstream that traffic has moved.</summary>
    void Activate();

    void Close();
}

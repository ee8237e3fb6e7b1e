using Emulator.Model;
using Emulator.Router.Recovery.Segments.Domains;
using Emulator.Router.Rsvp;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Segments;

/// <summary>The parts that this router plays for one LSP, beside those of any hop.</summary>
internal sealed class SegmentLsp
{
    /// <summary>It is set once the LSP's first Path has been accepted.</summary>
    public LspState State
    {
        get => field ?? throw new InvalidOperationException("The Path has not been accepted yet.");
        set;
    }

    /// <summary>The route from here on, by edge name.</summary>
    public Ipv4[] Ahead { get; set; } = [];

    /// <summary>The secondary routes of this router and those after it, in path order.</summary>
    public SecondaryRoute[] Routes { get; set; } = [];

    /// <summary>The virtual edge that this router expanded.</summary>
    public IntraPath? IntraPath { get; set; }

    /// <summary>The links that this router chose to the tail inside its domain.</summary>
    public Ipv4[]? ToTail { get; set; }

    /// <summary>Where this router chooses the segments: at the head-end, and at the border of the tail's domain.</summary>
    public SegmentChooser? Chooser { get; set; }

    public Branch? Branch { get; set; }

    /// <summary>For a working LSP, the recovery LSPs that rejoin it here.</summary>
    public List<SegmentLsp> Merging { get; } = [];

    /// <summary>For a recovery LSP, the working LSP that it rejoins here.</summary>
    public SegmentLsp? MergesInto { get; set; }

    /// <summary>Whether its upstream part is gone, and only a recovery LSP keeps the rest.</summary>
    public bool IsHeld { get; set; }

    public bool IsRemoved { get; set; }

    public int Priority => State.Path.SessionAttribute?.Setup ?? Tunnel.LowestPriority;

    /// <summary>What the recovery LSPs of this working LSP reserve, in bit/s.</summary>
    public long RecoveryBandwidth => RecoveryBandwidthOf(State.Path);

    public Ipv4 Tail => State.Key.Session.Tail;

    public static long RecoveryBandwidthOf(RsvpMessage working) =>
        RecoveryRate.In(working) is { } asked
            ? WireBandwidth.AsSignalled(Math.Min(asked, Units.MostBandwidth))
            : WireBandwidth.Of(working);
}

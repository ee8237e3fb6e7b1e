using Emulator.Model;
using Emulator.Protection.Diagnosing;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Recovery.SegmentRouting;

/// <summary>What routers do about the loops that form while some have converged and others have not.</summary>
internal enum MicroLoops
{
    Allow,

    /// <summary>The routers next to a failed link converge last (RFC 8333).</summary>
    LocalDelay,

    /// <summary>Each router pins its new paths with segments until the others have converged.</summary>
    Segments,
}

/// <summary>
/// SR-MPLS with fast reroute. Nothing is signalled or reserved, so its plan says what each arc would have to carry, whatever its
/// capacity.
/// </summary>
internal sealed class SegmentRoutingScheme(RepairKind kind, SchemeOptions options) : IScheme, IHasPathRules
{
    private static readonly SchemeOption MaxLabelsOption = SchemeOption.Whole(
        "max-labels",
        10,
        1,
        64,
        "The most labels that a router can push"
    );
    private static readonly SchemeOption MicroLoopsOption = SchemeOption.Choice(
        "micro-loops",
        ["allow", "local-delay", "segments"],
        "What routers do about loops during convergence"
    );
    private static readonly SchemeOption DelayOption = Time(
        "convergence-delay",
        "500ms",
        "How long a local delay or a temporary segment list lasts"
    );
    private static readonly SchemeOption SpreadOption = Time(
        "spf-spread",
        "0ms",
        "Each router adds a fixed random time of up to this to its SPF delay"
    );
    private static readonly SchemeOption BlockStartOption = SchemeOption.Whole(
        "srgb-start",
        16_000,
        1016,
        900_000,
        "The first label of the global block"
    );

    public static SchemeEntry Lfa { get; } =
        Entry("lfa", "Segment routing, repaired by loop-free alternates", "RFC 5286", RepairKind.Lfa);

    public static SchemeEntry RemoteLfa { get; } =
        Entry(
            "remote-lfa",
            "Segment routing, repaired by alternates or by a segment to a PQ node",
            "RFC 7490",
            RepairKind.RemoteLfa
        );

    public static SchemeEntry TiLfa { get; } =
        Entry("ti-lfa", "Segment routing, repaired along the post-convergence path", "RFC 9855", RepairKind.TiLfa);

    public string Name =>
        kind switch
        {
            RepairKind.Lfa => Lfa.Name,
            RepairKind.RemoteLfa => RemoteLfa.Name,
            _ => TiLfa.Name,
        };

    public Family Family => SegmentRoutingFamily.Instance;

    public Reservation Reservation => Reservation.None;

    public bool SpreadsFlows => true;

    public IpRouting IpRouting => IpRouting.EqualCost;

    public PathRules PathRules => new LabelLimit { Reroutes = true, Limit = $"pushes at most {MaxLabels} labels (max-labels)" };

    public int MaxLabels => options.Whole(MaxLabelsOption);

    public MicroLoops MicroLoops => Enum.Parse<MicroLoops>(options.Word(MicroLoopsOption).Replace("-", ""), ignoreCase: true);

    public TimeSpan ConvergenceDelay => Units.ParseTime(options.Word(DelayOption)).GetValueOrDefault();

    public TimeSpan SpfSpread => Units.ParseTime(options.Word(SpreadOption)).GetValueOrDefault();

    public TimeSpan ConvergenceLag => SpfSpread + (MicroLoops == MicroLoops.Allow ? TimeSpan.Zero : ConvergenceDelay);

    public int BlockStart => options.Whole(BlockStartOption);

    public RepairRules Rules(Against against) => new(kind, against, MaxLabels);

    public string? Refuses(TunnelFeature feature) =>
        feature switch
        {
            TunnelFeature.StandbyPath or TunnelFeature.StandbyBandwidth => "it keeps no standby",
            TunnelFeature.TwoWay => "nothing is signalled, so the tail does not learn the route",
            _ => null,
        };

    public Plan Plan(PlanRequest request)
    {
        var network = request.Failures.Network;
        var loads = new PhaseLoads(request, Rules(request.Failures.Against), down: []);
        Placement[] placements =
        [
            .. request.Tunnels.Select(
                (tunnel, index) =>
                    new Placement(
                        tunnel,
                        loads.Lists[index] is [] ? null : new Route([.. loads.Igp.FirstPath(tunnel.From, loads.Lists[index])]),
                        null
                    )
                    {
                        SegmentList = loads.Lists[index],
                        Unrepaired = loads.Unrepaired[index],
                    }
            ),
        ];
        return new Plan(
            this,
            request.Failures,
            placements,
            loads.Worst.Working,
            [.. Enumerable.Range(0, network.ArcCount).Select(loads.Worst.Spare)]
        )
        {
            Metrics = ShortestPaths.MetricsOf(network),
            Loads = loads.Worst,
            SpareByPhase = loads.Spare,
            Repairs = [.. Enumerable.Range(0, network.Routers.Count).SelectMany(router => loads.FinderAt(router).All())],
        };
    }

    private static SchemeOption Time(string name, string byDefault, string summary) =>
        new(name, byDefault, summary, "a time of at most 10s, such as 200ms", text =>
            Units.ParseTime(text) is { TotalSeconds: >= 0 and <= 10 }
        );

    private static SchemeEntry Entry(string name, string summary, string source, RepairKind kind) =>
        new(
            name,
            summary,
            source,
            options => new SegmentRoutingScheme(kind, options),
            MaxLabelsOption,
            MicroLoopsOption,
            DelayOption,
            SpreadOption,
            BlockStartOption
        );

    /// <summary>Capacity blocks no tunnel. One that has a path, and is blocked all the same, needs too many labels.</summary>
    private sealed record LabelLimit : PathRules
    {
        public override PathRules Unlimited => this;

        public override Placement? Carry(Books books, Tunnel tunnel) => null;

        public override Placement Protect(Books books, Placement placement, int[] failures) => placement;
    }
}

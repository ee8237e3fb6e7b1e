using Emulator.Model;
using Emulator.Protection.Loads;
using Emulator.Protection.Paths;
using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.HeadEnd;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Multipath;

/// <summary>
/// One layout of a tunnel as it is signalled: its paths, their functions, and the table that deals flows to them.
/// </summary>
/// <param name="config">The tunnel as it was configured when this layout was chosen.</param>
internal sealed class LaneSet(RouterContext router, ushort number, TunnelConfig config, LoadSharingConfig layout)
{
    public ushort Number => number;

    public TunnelConfig Config => config;

    public LoadSharingConfig Layout => layout;

    /// <summary>Of a layout that the head-end chose itself, the total metric.</summary>
    public long? Metric { get; init; }

    public Lane[] Lanes { get; } = [.. layout.Paths.Select((hops, index) => new Lane(index, [.. hops], new Retries(router)))];

    public BucketTable Table { get; } = new(Math.Max(1, layout.Paths.Count));

    public int Usable => Lanes.Count(lane => lane.IsUsable);

    /// <summary>Menth's f_d.</summary>
    public int Pattern => Lanes.Sum(lane => lane.IsUsable ? 0 : 1 << lane.Index);

    /// <summary>
    /// The function for the paths that are down. A failure-specific one applies once flooding shows its links gone; of a link
    /// and
    /// its router, the router's explains more.
    /// </summary>
    public IReadOnlyList<double> Shares(TeDatabase database, bool whole)
    {
        var pattern = Pattern;
        return layout
            .Splits.Where(split => split.Pattern == pattern && split.Links.Count > 0 && split.Links.All(IsGone))
            .MaxBy(split => split.Links.Count)
            ?.Shares
            ?? Interpolation.Shares(layout.Splits.Select(split => (split.Pattern, split.Shares)), pattern, Lanes.Length, whole);

        // A link behind a failed cut router stays in the database, since neither of its ends can withdraw it.
        bool IsGone(Ipv4 link) =>
            database.Topology is var topology
            && (
                topology.ArcFrom(link) is not { } arc
                || !topology.Network.Joins(topology.Router(router.RouterId)!.Value, topology.Network.From(arc), without: [])
            );
    }

    public PathLoads Loads(Lane lane)
    {
        var usual = Carried(layout.Splits[0]);
        return new PathLoads(
            number,
            usual,
            [
                .. layout
                    .Splits.Where(split => Carried(split) != usual)
                    .SelectMany(split => split.Failures.Select(failure => (failure, Carried(split)))),
            ]
        );

        long Carried(SplitConfig split) => LoadSharing.Carried(config.Bandwidth, split.Shares[lane.Index]);
    }
}

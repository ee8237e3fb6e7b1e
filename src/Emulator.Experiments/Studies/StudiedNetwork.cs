using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.EndToEnd;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;
using Emulator.Protection.Recovery.Segments;
using Emulator.Protection.Recovery.Segments.Domains;

namespace Emulator.Experiments.Studies;

/// <summary>
/// One scheme's network during one run. As in the papers, a request is blocked unless it gets all the protection that the
/// topology allows. To study another kind of scheme, add a subclass here and name it in <c>StudyKeys.CanStudy</c>.
/// </summary>
internal abstract class StudiedNetwork
{
    /// <summary>Whether the last request's segments added less spare capacity than they would need alone.</summary>
    public bool LastShared { get; private set; }

    public virtual MappedNetwork? Mapped => null;

    public static StudiedNetwork For(IScheme scheme, FailureSet failures) =>
        scheme is SegmentScheme segmented ? new Segmented(segmented, failures) : new EndToEnd((IOnlineScheme)scheme, failures);

    /// <summary>Returns what releases the request again, or null when it is blocked.</summary>
    public abstract Action? Offer(Tunnel tunnel, CancellationToken stop);

    /// <summary>The requests that are being carried, in order of arrival.</summary>
    public abstract Plan Snapshot();

    private sealed class EndToEnd(IOnlineScheme scheme, FailureSet failures) : StudiedNetwork
    {
        private readonly Admissions network = new(scheme, failures);

        public override Action? Offer(Tunnel tunnel, CancellationToken stop)
        {
            if (network.Admit(tunnel) is not { } call)
            {
                return null;
            }

            if (call.IsExposed)
            {
                network.Release(call);
                return null;
            }

            network.Adjust(stop);
            return () => network.Release(call);
        }

        public override Plan Snapshot() => Plan.Of(scheme, network.State, [.. network.Calls.Select(call => call.Placement)]);
    }

    private sealed class Segmented(SegmentScheme scheme, FailureSet failures) : StudiedNetwork
    {
        private readonly ISegmentPlanner planner = scheme.Begin(failures);
        private readonly LinkedList<Placement> carried = [];

        public override MappedNetwork? Mapped => (planner as MapAndRoutePlanner)?.Mapped;

        private long Spare => Enumerable.Range(0, failures.Network.ArcCount).Sum(planner.Spare);

        public override Action? Offer(Tunnel tunnel, CancellationToken stop)
        {
            var before = Spare;
            var placement = planner.Add(tunnel);
            LastShared = Spare - before < placement.Segments.Sum(segment => segment.Backup.Hops) * tunnel.Bandwidth;
            if (placement.Working is not { } working || (tunnel.Protected && failures.Cutting(working).Any(IsExposedTo)))
            {
                planner.Remove(placement);
                return null;
            }

            var node = carried.AddLast(placement);
            return () =>
            {
                carried.Remove(node);
                planner.Remove(placement);
            };

            bool IsExposedTo(int k) =>
                BackupSegment.Recovering(placement.Working!, placement.Segments, failures[k]) is null
                && failures.Network.Joins(tunnel.From, tunnel.To, failures[k].Links);
        }

        public override Plan Snapshot()
        {
            var arcs = Enumerable.Range(0, failures.Network.ArcCount);
            return new Plan(scheme, failures, [.. carried], [.. arcs.Select(planner.Working)], [.. arcs.Select(planner.Spare)]);
        }
    }
}

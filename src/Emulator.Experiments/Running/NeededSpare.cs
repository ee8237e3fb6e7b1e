using System.Collections;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Protection.Loads;

namespace Emulator.Experiments.Running;

/// <summary>
/// Each arc's spare capacity as a planner counts it: what the routers reserve, together with what a failure would bring from
/// tunnels that reserve nothing. That takes a search for each failure, so it is worked out when it is first read.
/// </summary>
/// <param name="reserved">The plan with the routers' own bookings.</param>
internal sealed class NeededSpare(Plan reserved) : IReadOnlyList<long>
{
    public int Count => reserved.Spare.Count;

    private long[] ByArc => field ??= Compute();

    public long this[int index] => ByArc[index];

    public IEnumerator<long> GetEnumerator() => ByArc.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private long[] Compute()
    {
        int[] down = [.. reserved.Down.SelectMany(failure => failure.Links)];
        var unreserved = reserved
            .Placements.GroupBy(reserved.SchemeOf, placement => placement.Tunnel)
            .Select(same =>
                FamilyAnalysis.Of(same.Key).UnreservedLoads(same.Key, new PlanRequest(reserved.Failures, [.. same]), down)
            )
            .OfType<FailureLoads>()
            .ToList();
        var books = new Books(reserved);
        return [.. Enumerable.Range(0, Count).Select(arc => books.SpareBeside(arc, unreserved))];
    }
}

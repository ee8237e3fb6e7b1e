using Emulator.Wire.Ospf;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.TrafficEngineering;

internal static class LoadsByFailure
{
    /// <summary>
    /// What one multipath needs on an arc: a working load, and what each failure adds to that or takes from it. Paths of one
    /// layout meet only where they must, and then add up. An old and a new layout count once.
    /// </summary>
    public static TunnelShare Of(IEnumerable<PathLoads> paths)
    {
        var layouts = paths
            .GroupBy(path => path.Set)
            .Select(same =>
                (
                    Usual: same.Sum(path => path.Usual),
                    Changes: same.SelectMany(path =>
                            path.InFailures.Select(each => (each.Failure, Change: each.Load - path.Usual))
                        )
                        .AggregateBy(each => each.Failure, 0L, (sum, each) => sum + each.Change)
                        .ToDictionary()
                )
            )
            .ToList();
        var working = layouts.Max(layout => layout.Usual);
        var changes = layouts
            .SelectMany(layout => layout.Changes.Keys)
            .Distinct()
            .Select(failure => new GCell(
                failure,
                layouts.Max(layout => layout.Usual + layout.Changes.GetValueOrDefault(failure)) - working
            ));
        return new TunnelShare(working, 0, 0, []) { Changes = [.. changes.Where(cell => cell.Bandwidth != 0)] };
    }
}

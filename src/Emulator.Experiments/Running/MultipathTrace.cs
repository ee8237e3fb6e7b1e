using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Loads;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Router.Inspection;
using Emulator.Wire;

namespace Emulator.Experiments.Running;

/// <summary>Reads the head-ends' multipaths back into the lab's terms.</summary>
internal sealed class MultipathTrace(LabSession session, FailureSet failures)
{
    private readonly Dictionary<FailureId, Failure> named = failures.Failures.ToDictionary(session.Addressing.IdOf);

    /// <summary>The split that a multipath should have now, from the faults that are truly in force.</summary>
    /// <param name="pattern">The paths that are not in use.</param>
    public static IReadOnlyList<double> Expected(MultipathScheme scheme, LoadSharing multipath, int pattern, Faults faults) =>
        multipath
            .Splits.Where(split =>
                scheme.Kind == MultipathKind.FailureSpecific
                && split.Pattern == pattern
                && split.Failures is [var only]
                && !only.Links.Any(faults.IsWhole)
            )
            .MaxBy(split => split.Failures[0].Links.Length)
            ?.Shares
        ??
        [
            .. Interpolation.Shares(
                multipath.Splits.Select(split => (split.Pattern, (IReadOnlyList<double>)split.Shares)),
                pattern,
                multipath.Paths.Length,
                whole: scheme.Kind == MultipathKind.Integer
            ),
        ];

    /// <summary>Its working path is the one that carries most now.</summary>
    public Placement Place(Tunnel tunnel, TunnelSnapshot? head)
    {
        if (head?.Multipath is not (var layout, [_, ..] lanes))
        {
            return MultipathScheme.Place(tunnel, LoadSharing.Blocked);
        }

        var multipath = new LoadSharing(
            [.. layout.Paths.Select(hops => session.Addressing.RouteOf(hops)!)],
            [
                .. layout.Splits.Select(split => new Split(
                    split.Pattern,
                    [.. split.Shares],
                    [.. split.Failures.Select(named.GetValueOrDefault).OfType<Failure>()]
                )),
            ]
        )
        {
            Down = lanes.Select((lane, index) => lane.Up ? 0 : 1 << index).Sum(),
        };
        var main = lanes.Index().MaxBy(lane => lane.Item.Share);
        return new Placement(tunnel, main.Item is { Share: > 0, Up: true } ? multipath.Paths[main.Index] : null, null)
        {
            LoadSharing = multipath,
        };
    }
}

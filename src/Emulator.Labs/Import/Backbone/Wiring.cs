using Emulator.Labs.Import.Routers;
using Emulator.Model;

namespace Emulator.Labs.Import.Backbone;

/// <summary>
/// Finds which routers are neighbours. Interfaces with addresses are joined by their subnet, provided that the drawing, if there
/// is one, has a cable for them. Other interfaces, and routers without a configuration, are joined as they are drawn.
/// </summary>
internal sealed class Wiring(List<Site> sites, Problems problems)
{
    private readonly List<Wire> wires = [];

    public List<Wire> BySubnet()
    {
        foreach (var subnet in Subnets())
        {
            // VRFs may use one subnet many times over.
            var ends = subnet.ToList();
            if (HasTwins(ends) && ends.FindAll(end => end.Interface is { IsInVrf: true }) is [var inVrf, ..] reused)
            {
                Say(inVrf, $"Addresses of {subnet.Key} are used more than once, so its interfaces in VRFs have no links.");
                ends = [.. ends.Except(reused)];
            }
            if (HasTwins(ends))
            {
                Say(
                    ends[^1],
                    $"Two interfaces in {subnet.Key} have the same address, so its links are left out: {Cells.Some(ends.Select(end => $"{end}"))}."
                );
            }
            else if (subnet.Count() == 1 && subnet.Key.Length >= 30 && ends[0].Interface is { Igps: [_, ..] })
            {
                Say(ends[0], $"No other interface that is up is in {subnet.Key}, so {ends[0]} has no link.");
            }
            else
            {
                Mesh(ends, $"{subnet.Key}", [], (_, _) => true);
            }
        }

        foreach (var end in Ends().Where(end => end.Interface is { IsShut: false, Igps: [_, ..] } port && IsUnnumbered(port)))
        {
            Say(end, $"{end} has no subnet, so its link cannot be found without the lab's drawing.");
        }

        if (Ends().Where(end => end.Interface is { IsShut: true, Addresses: [_, ..] }).ToList() is [var first, ..] shut)
        {
            Say(first, $"Interfaces that are shut down have no links: {Cells.Some(shut.Select(end => $"{end}"))}.");
        }

        return wires;
    }

    public List<Wire> ByDrawing(List<Segment> segments)
    {
        var bySite = segments
            .SelectMany(segment => segment.Ends.Select(end => (Segment: segment, End: end)))
            .ToLookup(each => each.End.Site);
        HashSet<Segment> used = [];
        foreach (var subnet in Subnets())
        {
            // Each member of a bundle is a segment of its own, and together they are one link.
            HashSet<(ConfiguredInterface?, ConfiguredInterface?)> joined = [];
            foreach (
                var shared in subnet
                    .SelectMany(end => Reached(end, bySite[end.Site]).Select(segment => (segment, end)))
                    .GroupBy(each => each.segment, each => each.end)
            )
            {
                if (shared.Select(end => end.Site).Distinct().Skip(1).Any() && !HasTwins([.. shared]))
                {
                    used.Add(shared.Key);
                    Mesh([.. shared], $"{subnet.Key}", shared.Key.Cables, (a, b) => joined.Add((a.Interface, b.Interface)));
                }
            }
        }

        List<(int Line, string Text)> idle = [];
        foreach (var segment in segments.Where(segment => segment.Ends.Select(end => end.Site).Distinct().Skip(1).Any()))
        {
            var before = wires.Count;
            var ends = segment.Ends.Select(Carrying).OfType<End>().ToList();
            if (!segment.HasCloud)
            {
                Mesh(ends, segment.Name, segment.Cables, (a, b) => (IsOpen(a) || IsOpen(b)) && !IsBundled(a, b));
            }

            if (wires.Count == before && !used.Contains(segment) && !ends.Exists(end => wires.Exists(wire => IsSame(wire, end))))
            {
                var reason =
                    segment.HasCloud ? "leads out of the lab"
                    : segment.Ends.Exists(end => end.Site.IsConfigured && end.Interface is { IsShut: true }) ? "shut down"
                    : "no common subnet";
                idle.Add(
                    (
                        segment.Cables[0].Line,
                        $"{string.Join('-', segment.Ends.Select(end => end.Site.Name).Distinct().Take(4))} ({reason})"
                    )
                );
            }
        }

        if (wires.Count == 0 && idle.Count > 0)
        {
            problems.Warn(0, "The configurations bring no link up, so all links are taken as they are drawn.");
            return AsDrawn(segments);
        }

        if (idle is [var first, ..])
        {
            problems.LeaveOut(
                first.Line,
                $"Cables that are no link between routers are left out: {Cells.Some(idle.Select(each => each.Text))}."
            );
        }

        return wires;
    }

    private List<Wire> AsDrawn(List<Segment> segments)
    {
        foreach (var segment in segments.Where(segment => !segment.HasCloud))
        {
            Mesh(segment.Ends.ConvertAll(end => end with { Interface = null }), segment.Name, segment.Cables, (_, _) => true);
        }

        return wires;
    }

    private static bool HasTwins(List<End> ends) =>
        ends.CountBy(end => end.Interface?.Addresses[0].Address ?? 0).Any(same => same.Value > 1);

    /// <summary>A /32 on a port is a borrowed address.</summary>
    private static bool IsUnnumbered(ConfiguredInterface port) =>
        port.Unnumbered is not null || port.Addresses is [{ Length: 32 }, ..];

    /// <summary>Whether only the drawing can tell where it leads.</summary>
    private static bool IsOpen(End end) => !end.Site.IsConfigured || (end.Interface is { } port && IsUnnumbered(port));

    private static bool IsSame(Wire wire, End end) =>
        end.Interface is { Name.Kind: InterfaceKind.Bundle }
        && (wire.A.Interface == end.Interface || wire.B.Interface == end.Interface);

    /// <summary>The end with the interface that carries IP over its port; null if there is none, or it is shut down.</summary>
    private static End? Carrying(End end)
    {
        if (!end.Site.IsConfigured)
        {
            return end.Interface is { IsShut: true, Igps: [_, ..] } ? null : end;
        }

        var main = end.Interface?.MemberOf ?? end.Interface?.Name.Main;
        var port = end.Site.Interfaces.FirstOrDefault(each =>
            each.Name.Main == main && !each.IsShut && (each.Addresses.Count > 0 || IsUnnumbered(each))
        );
        return end.Interface is null ? end
            : port is null || end.Interface.IsShut ? null
            : end with { Interface = port };
    }

    /// <summary>The segments that an interface may be on. A port whose name tells nothing may be that of any interface.</summary>
    private static IEnumerable<Segment> Reached(End end, IEnumerable<(Segment Segment, End End)> cabled)
    {
        var name = end.Interface?.Name.Main;
        var named = cabled.Where(each => each.End.Interface is { } port && (port.MemberOf ?? port.Name.Main) == name).ToList();
        return (
            named.Count > 0
                ? named
                : cabled.Where(each =>
                    each.End.Interface is null || (name?.Kind == InterfaceKind.Bridged && each.End.Interface.Addresses is [])
                )
        )
            .Select(each => each.Segment)
            .Distinct();
    }

    private static void Say(End end, string cause) => end.Interface?.At.File.LeaveOut(end.Interface.At.Line, cause);

    private bool IsBundled(End a, End b) =>
        (a.Interface?.Name.Kind == InterfaceKind.Bundle || b.Interface?.Name.Kind == InterfaceKind.Bundle)
        && wires.Exists(wire =>
            (IsSame(wire, a) || IsSame(wire, b)) && new[] { wire.A.Site, wire.B.Site }.Intersect([a.Site, b.Site]).Count() == 2
        );

    private IEnumerable<End> Ends() => sites.SelectMany(site => site.Interfaces.Select(port => new End(site, port, null)));

    private IEnumerable<IGrouping<InterfaceAddress, End>> Subnets() =>
        from site in sites
        from port in site.Interfaces
        where port is { IsShut: false, Addresses: [{ Length: < 32 }, ..] }
        group new End(site, port, null) by port.Addresses[0].Subnet;

    /// <summary>A wire between each two routers of a segment.</summary>
    private void Mesh(List<End> ends, string name, IReadOnlyList<Drawings.Cable> cables, Func<End, End, bool> isWanted)
    {
        ends = [.. ends.DistinctBy(end => end.Site)];
        for (var i = 0; i < ends.Count; i++)
        {
            wires.AddRange(
                ends.Skip(i + 1)
                    .Where(other => isWanted(ends[i], other))
                    .Select(other => new Wire(ends[i], other, cables) { Lan = ends.Count > 2 ? name : null })
                    .ToList()
            );
            Limits.CheckSoFar(wires.Count, 20 * Limits.Links, "pairs of neighbours", 0, problems);
        }
    }
}

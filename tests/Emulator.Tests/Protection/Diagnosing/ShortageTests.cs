using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Protection.Recovery.Multipath;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection.Diagnosing;

/// <summary>
/// Holds the diagnosis against brute force, which tries every way to place one tunnel and plays every failure on it. Each
/// tunnel has a few bit/s, so that every split of a multipath can be tried too.
/// </summary>
public class ShortageTests
{
    [Theory]
    [InlineData("ssr", "orders=1")]
    [InlineData("no-sharing")]
    [InlineData("spi", "orders=1")]
    [InlineData("sbw", "fallback=none")]
    [InlineData("min-cost", "fallback=none", "extra-hops=0")]
    [InlineData("bypass")]
    [InlineData("detour")]
    [InlineData("segments")]
    [InlineData("segments", "limits=hard", "backup-limit=2")]
    [InlineData("ispm", "effort=0.01", "exact-up-to=0")]
    public void TheNamedAmountsMakeRoomAndAreNamedOnlyWhereThereIsNone(string scheme, params string[] options)
    {
        var named = 0;
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var network = RandomDomains.Network(random, domains: 1, size: 5, chords: 3, capacity: random.Next(4, 9));
                var lab = new Lab("random", network, RandomDomains.Tunnels(random, network, 8)).Under(scheme, options);
                var against = random.Next(2) == 0 ? Against.Links : Against.Nodes;
                var plan = (
                    lab with
                    {
                        Settings = lab.Settings with { Protection = lab.Settings.Protection with { Against = against } },
                    }
                ).Planned();
                foreach (var placement in plan.Placements)
                {
                    var exposure = plan.Exposure(placement);
                    var brute = new BruteForce(plan, placement, scheme);
                    if (exposure.Causes.Contains(ExposureCause.Trap))
                    {
                        Assert.False(
                            brute.HasRoom([.. Enumerable.Range(0, network.ArcCount).Select(arc => new Shortage(arc, 1000))])
                        );
                    }
                    else if (exposure.Causes.Contains(ExposureCause.Capacity))
                    {
                        named++;
                        Assert.False(
                            brute.HasRoom([]) && !exposure.Causes.Contains(ExposureCause.Scheme),
                            $"seed {seed}: {exposure.Sentence}"
                        );
                        Assert.True(
                            brute.HasRoom([.. exposure.Shortages]) || exposure.Causes.Contains(ExposureCause.Scheme),
                            $"seed {seed}: {exposure.Sentence}"
                        );
                    }
                    else if (
                        exposure.Sentence?.Contains("has room") == true
                        && exposure.Reasons.Count(reason => reason.Cause == ExposureCause.Scheme) == 1
                    )
                    {
                        Assert.True(brute.HasRoom([]), $"seed {seed}: {exposure.Sentence}");
                    }
                }
            },
            count: 40
        );

        Assert.InRange(named, 20, int.MaxValue);
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("min-cost", "fallback=none", "extra-hops=0", "adjust-iterations=0")]
    [InlineData("bypass")]
    [InlineData("detour")]
    [InlineData("segments")]
    [InlineData("segments", "limits=hard", "backup-limit=3")]
    [InlineData("spm")]
    [InlineData("fspm")]
    [InlineData("spm", "splits=plain")]
    public void TheSchemeItselfProtectsALoneTunnelOnceTheLinksAreRaised(string scheme, params string[] options)
    {
        var named = 0;
        RandomDomains.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                var plain = RandomDomains.Network(random, domains: 1, size: 5, chords: 4);
                var path = RandomDomains.Paths(plain, 0, 4).MinBy(each => each.Hops)!;
                var network = new Network(
                    plain.Routers,
                    [
                        .. plain.Links.Select(
                            (link, index) =>
                                link with
                                {
                                    Capacity = Units.Mega * (path.Arcs.Any(arc => Arc.Link(arc) == index) ? 10 : random.Next(12)),
                                }
                        ),
                    ]
                );
                var lab = new Lab("lone", network, [new Tunnel("t", 0, 4, 10 * Units.Mega) { Path = path }]).Under(
                    scheme,
                    options
                );
                var before = Exposure(lab);
                var raised = network.Links.Select(
                    (link, index) =>
                        link with
                        {
                            Capacity =
                                link.Capacity
                                + before
                                    .Shortages.Where(each => Arc.Link(each.Arc) == index)
                                    .Select(each => each.Amount)
                                    .DefaultIfEmpty()
                                    .Max(),
                        }
                );
                if (before.Causes.SequenceEqual([ExposureCause.Capacity]))
                {
                    named++;
                    Assert.Null(Exposure(lab with { Network = new Network(network.Routers, [.. raised]) }).Sentence);
                }
            },
            count: 25
        );

        Assert.InRange(named, 5, int.MaxValue);

        static Exposure Exposure(Lab lab) => lab.Planned() is var plan ? plan.Exposure(plan.Placements[0]) : null!;
    }

    /// <summary>Failures are of one link or router, so each cuts a path in one place.</summary>
    private sealed class BruteForce(Plan plan, Placement own, string scheme)
    {
        private readonly Network network = plan.Network;
        private readonly Tunnel tunnel = own.Tunnel;

        /// <summary>Whether a blocked tunnel can run, or one that runs can survive all that the topology lets it.</summary>
        public bool HasRoom(Shortage[] raised)
        {
            // By arc: what the others leave in each failure. The last column is for no failure.
            var room = Enumerable
                .Range(0, network.ArcCount)
                .Select(arc =>
                    plan.Failures.Failures.Append(null)
                        .Select(failure =>
                            network.LinkOf(arc).Capacity!.Value
                            + raised.Where(each => each.Arc == arc).Sum(each => each.Amount)
                            - plan.Placements.Where(other => other != own)
                                .Sum(other => Held(other, failure).Count(each => each == arc) * other.Tunnel.Bandwidth)
                        )
                        .ToArray()
                )
                .ToArray();
            var paths = RandomDomains.Paths(network, tunnel.From, tunnel.To).ToList();
            if (own.LoadSharing is not null)
            {
                return HasRoomToSwitch(room, paths);
            }

            if (own.Working is not { } working)
            {
                return paths.Exists(path => path.Arcs.All(arc => room[arc].Min() >= tunnel.Bandwidth));
            }

            int[] routers = [.. working.Routers(network)];
            int[] wanted = [.. plan.Failures.Cutting(working).Where(k => paths.Exists(path => !plan.Failures[k].Cuts(path)))];
            return Covers(0);

            bool Covers(int head) =>
                head == working.Hops
                || Enumerable.Range(head + 1, working.Hops - head).Any(until => HasBackup(head, until) && Covers(until));

            bool HasBackup(int head, int until)
            {
                var duty = Array.FindAll(wanted, k => head <= Hops(k).First() && Hops(k).First() < until);
                var clear = duty.Select(k => Hops(k).Last() + 1).Append(until).Max();
                var isAllowed = scheme switch
                {
                    "segments" => true,
                    "bypass" or "detour" => until == head + 1,
                    _ => head == 0 && until == working.Hops,
                };
                return isAllowed
                    && (
                        duty.Length == 0
                        || routers[clear..(scheme == "bypass" ? clear + 1 : routers.Length)]
                            .SelectMany(tail => RandomDomains.Paths(network, routers[head], tail))
                            .Where(backup => scheme != "detour" || !backup.Arcs.Intersect(working.Arcs[..head]).Any())
                            .Any(backup =>
                                duty.All(k =>
                                    !plan.Failures[k].Cuts(backup)
                                    && backup.Arcs.All(arc =>
                                        room[arc][k] >= tunnel.Bandwidth * (working.Arcs.Contains(arc) ? 2 : 1)
                                    )
                                )
                            )
                    );
            }

            IEnumerable<int> Hops(int k) =>
                Enumerable.Range(0, working.Hops).Where(at => plan.Failures[k].Links.Contains(Arc.Link(working.Arcs[at])));
        }

        /// <summary>An integer multipath needs, for each pattern of failed paths, one path with room in all its failures.</summary>
        private bool HasRoomToSwitch(long[][] room, List<Route> all)
        {
            var laid = ((MultipathScheme)plan.Scheme).Layout(plan.Failures).Of(tunnel);
            return Fits(laid) || (own.Working is null && all.Exists(path => Fits([path])));

            bool Fits(List<Route> paths) =>
                plan
                    .Failures.Failures.Append(null)
                    .Index()
                    .GroupBy(
                        each => string.Concat(paths.Select(path => each.Item?.Cuts(path) == true ? '1' : '0')),
                        each => each.Index
                    )
                    .All(same =>
                        !same.Key.Contains('0')
                        || paths
                            .Where(
                                (path, i) =>
                                    same.Key[i] == '0' && path.Arcs.All(arc => same.All(k => room[arc][k] >= tunnel.Bandwidth))
                            )
                            .Any()
                    );
        }

        /// <summary>The arcs on which a tunnel holds its bandwidth in a failure. A working path stays booked while it is cut.</summary>
        private IEnumerable<int> Held(Placement placement, Failure? failure)
        {
            if (placement.Working is not { } working)
            {
                return [];
            }

            if (placement.LoadSharing is { } sharing)
            {
                var split = sharing.Splits.FirstOrDefault(each => each.Failures.Contains(failure!)) ?? sharing.Splits[0];
                return sharing.Paths.Where((_, path) => split.Shares[path] > 0.5).SelectMany(path => path.Arcs);
            }

            var switches =
                failure?.Cuts(working) == true
                && failure.Router != placement.Tunnel.From
                && failure.Router != placement.Tunnel.To;
            var backup =
                scheme == "no-sharing" ? placement.Backup
                : !switches ? null
                : placement.Backup is { } whole ? (failure!.Cuts(whole) ? null : whole)
                : BackupSegment.Recovering(working, placement.Segments, failure!)?.Backup;
            return [.. working.Arcs, .. backup?.Arcs ?? []];
        }
    }
}

using System.Buffers.Binary;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Simulation;
using Emulator.Tests.Support;
using Emulator.Wire.Ospf;

namespace Emulator.Tests.Router.Recovery.Segments;

/// <summary>Searches raw bytes for inner addresses, so that nothing here depends on how we encode or decode them.</summary>
public class HidingTests
{
    [Fact]
    public void No_frame_and_no_database_holds_an_address_from_inside_another_domain() =>
        RandomDomains.ForSeeds(seed => Assert.Empty(Leaks(seed, "map-and-route")), count: 12);

    [Fact]
    public void The_same_search_finds_them_under_flat_flooding() => Assert.NotEmpty(Leaks(seed: 1, "segments"));

    [Fact]
    public void Tshark_finds_only_overlay_LSAs_on_inter_domain_links_and_nothing_malformed()
    {
        var (tshark, lab) = (Needs.Program("tshark"), RandomLab(new Random(1), "map-and-route"));
        var layout = new DomainLayout(lab.Network);
        using var folder = new TempFolder();
        VirtualRun.Of(lab, File.Create(folder["all.pcapng"]), stop: TestContext.Current.CancellationToken);

        var rows = Shell
            .Run(
                tshark,
                [
                    "-r",
                    folder["all.pcapng"],
                    "-T",
                    "fields",
                    "-e",
                    "ip.src",
                    "-e",
                    "ospf.lsa",
                    "-e",
                    "rsvp.object",
                    "-e",
                    "_ws.malformed",
                ]
            )
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split('\t'))
            .ToList();
        var crossing = Enumerable
            .Range(0, lab.Network.ArcCount)
            .Where(layout.Crosses)
            .Select(arc => $"{Addressing.Address(arc)}")
            .ToList();

        Assert.Equal(
            ["11"],
            rows.Where(row => crossing.Contains(row[0]))
                .SelectMany(row => row[1].Split(',', StringSplitOptions.RemoveEmptyEntries))
                .Distinct()
        );
        Assert.Contains(rows, row => row[2].Split(',').Contains("200"));
        Assert.DoesNotContain(rows, row => row[3].Length > 0);
    }

    private static Lab RandomLab(Random random, string scheme)
    {
        var network = RandomDomains.Network(random, domains: 3, size: 8, chords: 3);
        return DomainLab.Of(
            network,
            RandomDomains.Tunnels(random, network, 8).ConvertAll(tunnel => tunnel with { Bandwidth = Units.Mega }),
            scheme,
            Against.Nodes,
            ("working-limit", "3")
        );
    }

    private static HashSet<string> Leaks(int seed, string scheme)
    {
        var random = new Random(seed);
        var lab = RandomLab(random, scheme);
        var (network, layout) = (lab.Network, new DomainLayout(lab.Network));

        // The first arc's 10.0.0.1 is also a parameter header of every ADSPEC.
        var owners = Enumerable
            .Range(1, network.ArcCount - 1)
            .Where(arc => !layout.Crosses(arc))
            .Select(arc => (Addressing.Address(arc), network.From(arc)))
            .Concat(
                Enumerable
                    .Range(0, network.Routers.Count)
                    .Where(router => !layout.IsBorder(router))
                    .Select(router => (Addressing.RouterId(router), router))
            )
            .ToDictionary(entry => entry.Item1.Value, entry => layout.DomainOf(entry.Item2));

        // A tunnel's own ends name it in sessions and FMTs, wherever it goes.
        var ends = lab
            .Tunnels.SelectMany(tunnel => new[] { tunnel.From, tunnel.To })
            .Select(router => Addressing.RouterId(router).Value)
            .ToHashSet();
        HashSet<string> leaks = [];
        var routers = new DomainLab(lab, (_, arc, frame) => Search(frame[14..], network.To(arc)));
        foreach (var failure in routers.Plan.Failures.Failures.Where(_ => random.Next(6) == 0))
        {
            routers.Fail(failure);
            routers.Repair(failure);
        }

        for (var router = 0; router < network.Routers.Count; router++)
        {
            foreach (var lsa in routers.Network.Router(router)!.Area.Database.All)
            {
                var origin = routers.Session.Addressing.RouterOf(lsa.Key.Router)!.Value;
                if (layout.DomainOf(origin) != layout.DomainOf(router) && !(layout.IsBorder(origin) && OverlayLsa.Is(lsa.Key)))
                {
                    leaks.Add($"{router} holds {lsa.Key}");
                }

                Search(lsa.Lsa.Body, router);
            }
        }

        return leaks;

        // An address begins at an even offset or after a failure's kind, and never inside another address.
        void Search(ReadOnlySpan<byte> bytes, int holder)
        {
            for (var at = 0; at + 4 <= bytes.Length; at++)
            {
                var word = BinaryPrimitives.ReadUInt32BigEndian(bytes[at..]);
                if (word >> 8 is not (0x0A0000 or 0x0AFF00) || (at % 2 == 1 && bytes[at - 1] is not (1 or 2)))
                {
                    continue;
                }

                if (owners.TryGetValue(word, out var domain) && domain != layout.DomainOf(holder) && !ends.Contains(word))
                {
                    leaks.Add($"{holder} saw {new Emulator.Wire.Ipv4(word)} at {at} of {Convert.ToHexString(bytes)}");
                }

                at += 3;
            }
        }
    }
}

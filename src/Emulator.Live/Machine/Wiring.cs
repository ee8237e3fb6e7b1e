using Emulator.Daemon.Configuration;
using Emulator.Experiments.Running;
using Emulator.Live.Layout;
using Emulator.Model;
using Emulator.Router.Runtime;

namespace Emulator.Live.Machine;

/// <summary>A lab's namespaces and veth links. Each link is made inside its namespaces, so the host never sees one.</summary>
internal sealed class Wiring(Blueprint blueprint, LabFolder folder) : IDisposable
{
    private const int Mtu = 1500;

    private readonly Dictionary<int, Devices> devices = [];

    private Network Network => blueprint.Network;

    /// <summary>
    /// A veth has one carrier for both directions, so only a link that has lost carrier in both directions is really taken down.
    /// </summary>
    public bool IsCut(Func<int, ArcCondition> condition, int link) =>
        blueprint.IsWired(link)
        && condition(Arc.Of(link, 0)) == ArcCondition.Dark
        && condition(Arc.Of(link, 1)) == ArcCondition.Dark;

    /// <summary>What the receiver has to emulate on a link that is not cut.</summary>
    public static Fault FaultOf(ArcCondition condition) =>
        condition switch
        {
            ArcCondition.Silent => Fault.Silent,
            ArcCondition.Dark => Fault.Dark,
            _ => Fault.None,
        };

    public IEnumerable<string> Namespaces() =>
        blueprint
            .Nodes.Where((_, router) => blueprint.HasNamespace(router))
            .Concat(blueprint.Hosts.Select(host => host.Node))
            .Select(folder.Namespace);

    public string Namespace(int router) => folder.Namespace(blueprint.Nodes[router]);

    public void Build()
    {
        List<(End A, End B, int Mtu)> links =
        [
            .. Enumerable
                .Range(0, Network.Links.Count)
                .Where(blueprint.IsWired)
                .Select(link =>
                    (
                        EndOf(Arc.Of(link, 0)),
                        EndOf(Arc.Of(link, 1)),
                        blueprint.IsOurs(Network.Links[link].A) && blueprint.IsOurs(Network.Links[link].B)
                            ? Mtu + Port.LabelRoom
                            : Mtu
                    )
                ),
            .. blueprint.Hosts.Select(host =>
                (new End(Namespace(host.Router), host.Gateway.Name), new End(folder.Namespace(host.Node), LabHost.Interface), Mtu)
            ),
        ];

        // The kernel tells of a veth's carrier at once only if its two ends differ in index; otherwise, up to a second later.
        Ip(
            [],
            [
                .. Namespaces().Select(space => $"netns add {space}"),
                .. links.Select(
                    (link, index) =>
                        $"link add {link.A.Arguments((2 * index) + 100, link.Mtu)} "
                        + $"type veth peer {link.B.Arguments((2 * index) + 101, link.Mtu)}"
                ),
            ]
        );
        foreach (var ends in links.SelectMany(link => new[] { link.A, link.B }).GroupBy(end => end.Namespace))
        {
            // A tunnel's traffic may come from where IP routing would not send the answer.
            var unfiltered = ends.Select(end => end.Name).Append("all").Select(name => ($"ipv4/conf/{name}/rp_filter", "0"));
            using var inside = new Devices(ends.Key, [("ipv6/conf/all/disable_ipv6", "1"), .. unfiltered]);
            inside.SetUp("lo", true);
            foreach (var end in ends)
            {
                inside.StopOffloading(end.Name);
                inside.SetUp(end.Name, true);
            }
        }

        foreach (var host in blueprint.Hosts)
        {
            Ip(["-n", folder.Namespace(host.Node)], host.Setup);
        }
    }

    /// <summary>
    /// Takes the link's first end down or up. The other end sees its carrier change. A link in memory has none.
    /// </summary>
    public void SetCarrier(int link, bool carrier)
    {
        if (!blueprint.IsWired(link))
        {
            return;
        }

        lock (devices)
        {
            var near = DevicesOf(Network.Links[link].A);
            var far = DevicesOf(Network.Links[link].B);
            near.SetUp(blueprint.Interface(Arc.Of(link, 0)), carrier);
            far.AnnounceCarrier(blueprint.Interface(Arc.Of(link, 1)));
        }
    }

    public void Dispose()
    {
        foreach (var open in devices.Values)
        {
            open.Dispose();
        }

        devices.Clear();
    }

    private static void Ip(string[] flags, IEnumerable<string> commands) =>
        Programs.Run("ip", [.. flags, "-batch", "-"], string.Join('\n', commands) + "\n");

    private Devices DevicesOf(int router) =>
        devices[router] = devices.GetValueOrDefault(router) ?? new Devices(Namespace(router));

    private End EndOf(int arc) => new(Namespace(Network.From(arc)), blueprint.Interface(arc));

    private sealed record End(string Namespace, string Name)
    {
        public string Arguments(int index, int mtu) => $"name {Name} index {index} mtu {mtu} netns {Namespace}";
    }
}

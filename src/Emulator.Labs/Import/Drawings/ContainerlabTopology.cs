using System.Text.RegularExpressions;
using Emulator.Labs.Documents;
using Emulator.Model;
using static Emulator.Labs.Import.Drawings.Drawing;

namespace Emulator.Labs.Import.Drawings;

/// <summary>A containerlab topology, with the configurations that its nodes start from or have bound into them.</summary>
internal sealed partial class ContainerlabTopology(Item topology, Problems problems)
{
    private static readonly string[] Outside = ["host", "mgmt-net", "macvlan"];

    private readonly Drawing drawing = new("a containerlab topology", problems);

    public static Drawing? TryRead(Item root, Problems problems) =>
        root.Under("topology").FirstOrDefault() is MapItem topology ? new ContainerlabTopology(topology, problems).Read() : null;

    private Drawing Read()
    {
        var nodes = topology.Under("nodes").SelectMany(map => map.Pairs()).ToList();
        nodes.ForEach(node => ReadNode(node.Key, Layers(node.Value)));
        foreach (var (key, node) in nodes)
        {
            if (
                Text(node, "network-mode")?.Split(':') is ["container", var owner]
                && drawing.Find(key.Text) is { Role: not Role.Host } card
            )
            {
                card.Chassis = drawing.Find(owner);
            }
        }

        List<int> leaving = [];
        foreach (var link in topology.Under("links"))
        {
            var ends = link.Under("endpoints")
                .Select(end =>
                    end is Scalar brief
                        ? brief.Text.Split(':', 2)
                        : new[] { Text(end, "node") ?? "", Text(end, "interface") ?? "" }
                )
                .ToList();
            if (link.Under("endpoint").Any() || ends.Exists(end => Outside.Contains(end[0]) && drawing.Find(end[0]) is null))
            {
                leaving.Add(link.Line);
                continue;
            }

            // Addresses, which links may have among their variables, change no result.
            var values = link.Under("labels", "vars")
                .SelectMany(map => map.Pairs())
                .Where(pair => !IsAddress().IsMatch(pair.Key.Text));
            drawing.Join(link.Line, End(0), End(1), NodeLinks.Flatten(new MapItem(link.Line, [.. values])));

            Port? End(int index) =>
                drawing.PortOf(
                    ends.ElementAtOrDefault(index)?[0],
                    ends.ElementAtOrDefault(index)?.ElementAtOrDefault(1),
                    link.Line
                )
                    is { } port
                    ? port with
                    {
                        Name = InConfiguration(port),
                    }
                    : null;
        }

        if (leaving is [var first, ..])
        {
            problems.LeaveOut(first, $"Links that lead out of the lab are left out: {leaving.Count}.");
        }

        return drawing;
    }

    /// <summary>Where a node's settings come from, the strongest first: itself, its group, its kind, and the defaults.</summary>
    private Item?[] Layers(Item node)
    {
        var defaults = topology.Under("defaults").FirstOrDefault();
        var group = Named("groups", Text(node, "group") ?? Text(defaults, "group"));
        return [node, group, Named("kinds", Text(node, "kind") ?? Text(group, "kind") ?? Text(defaults, "kind")), defaults];

        Item? Named(string table, string? name) =>
            topology.Under(table).SelectMany(map => map.Pairs()).FirstOrDefault(pair => pair.Key.Text == name).Value;
    }

    private void ReadNode(Scalar name, Item?[] layers)
    {
        var kind = Setting("kind");
        var labels = layers[0].Under("labels").FirstOrDefault();
        var device = drawing.Add(
            name.Text,
            new Device(
                name.Text,
                name.Line,
                kind is null or "linux" or "generic_vm" ? Setting("image") ?? kind ?? "router" : kind
            )
            {
                Place = PlaceOf(Text(labels, "graph-posx"), Text(labels, "graph-posy")),
            }
        );
        var startup = Setting("startup-config");
        if (startup?.Contains('\n') == true)
        {
            drawing.Embed(device, startup);
            return;
        }

        var bound = layers
            .SelectMany(layer => layer.Under("binds"))
            .OfType<Scalar>()
            .Select(bind => bind.Text.Split(':'))
            .Where(bind => bind.Length > 1);
        var paths = bound.SelectMany(bind =>
            bind[1].TrimEnd('/') is "/etc/frr" or "/etc/quagga"
                ? ConfigurationFolder.DaemonFiles.Select(file => (Path: $"{bind[0]}/{file}", IsNeeded: false))
            : ConfigurationFolder.DaemonFiles.Contains(bind[1].Split('/')[^1])
            || bind[1].StartsWith("/config/", StringComparison.Ordinal) && Path.GetExtension(bind[1]) is ".cfg" or ".conf"
                ? [(Path: bind[0], IsNeeded: true)]
            : []
        );
        foreach (var (path, isNeeded) in startup is null ? paths : [(startup, true)])
        {
            if (
                !drawing.Attach(device, path.Replace("__clabNodeName__", name.Text).Replace("__clabLabName__/", ""))
                && isNeeded
                && device.Role != Role.Host
            )
            {
                // An address may hold a token.
                problems.LeaveOut(
                    name.Line,
                    path.Contains("://", StringComparison.Ordinal)
                        ? $"The configuration of '{name.Text}' is remote, and is not fetched."
                        : $"The configuration of '{name.Text}' is not at '{path}'."
                );
            }
        }

        // Linux, and not FRRouting, is often what gives the interfaces their addresses.
        var addresses = layers
            .SelectMany(layer => layer.Under("exec"))
            .OfType<Scalar>()
            .SelectMany(command => AddsAddress().Matches(command.Text));
        if (device.Configuration.Count > 0 && startup is null)
        {
            drawing.Embed(
                device,
                string.Concat(addresses.Select(match => $"interface {match.Groups[2]}\n ip address {match.Groups[1]}\n"))
            );
        }

        string? Setting(string key) => layers.Select(layer => Text(layer, key)).FirstOrDefault(value => value is not null);
    }

    /// <summary>A virtual machine inside a container has other names for the container's eth1, eth2 and so on.</summary>
    private static string InConfiguration(Port port)
    {
        if (port.Name is not ['e', 't', 'h', .. var digits] || !ushort.TryParse(digits, out var number))
        {
            return port.Name;
        }

        return port.Device.Kind.Split('_', '-')[^1] switch
        {
            "csr" or "csr1000v" or "c8000v" => $"GigabitEthernet{number + 1}",
            "xrv" or "xrv9k" => $"GigabitEthernet0/0/0/{number - 1}",
            "iol" => $"Ethernet{number / 4}/{number % 4}",
            "vmx" or "vsrx" or "vjunosrouter" or "vjunosswitch" => $"ge-0/0/{number - 1}",
            _ => port.Name,
        };
    }

    [GeneratedRegex(@"\bip +(?:-4 +)?a\w* +a\w* +([0-9.]+/[0-9]+) +dev +([\w.-]+)")]
    private static partial Regex AddsAddress();

    [GeneratedRegex("^(clab_link_)?(ip|ipv4|ipv6|port|mtu)$", RegexOptions.IgnoreCase)]
    private static partial Regex IsAddress();
}

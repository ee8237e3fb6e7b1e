using Emulator.Daemon.Interfaces;
using Emulator.Experiments.Results;
using Emulator.Model;
using Emulator.Router.Inspection;
using Emulator.Wire.Ospf;

namespace Emulator.Cli.Views;

/// <summary>One router's tables. The last two are fetched only if they are shown.</summary>
internal sealed record RouterView(
    RouterSnapshot Tables,
    Func<IReadOnlyList<TeLinkSnapshot>> TeLinks,
    Func<IReadOnlyList<InterfaceSnapshot>> Interfaces
);

/// <summary>The tables of <c>show</c>.</summary>
internal static class RouterTables
{
    public static OrderedDictionary<string, Func<RouterView[], Naming, Listing>> All { get; } =
        new()
        {
            ["neighbours"] = Neighbours,
            ["bfd"] = Bfd,
            ["interfaces"] = Interfaces,
            ["database"] = Database,
            ["te"] = TeLinks,
            ["tunnels"] = Tunnels,
            ["multipaths"] = Multipaths,
            ["lsps"] = Lsps,
            ["labels"] = Labels,
            ["repairs"] = Repairs,
            ["g"] = G,
            ["fmt"] = Fmt,
        };

    private static Listing Neighbours(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router =>
                router.Tables.Ports.SelectMany(port => port.Heard.DefaultIfEmpty(), (port, heard) => (Port: port, Heard: heard)),
            new("Link", row => names.Link(row.It.Port)),
            new("Interface", row => row.It.Port.Name),
            new("Address", row => row.It.Port.Address),
            new("Carrier", row => row.It.Port.Carrier),
            new("Neighbour", row => names.Router(row.It.Heard?.RouterId)),
            new("OSPF", row => row.It.Heard is { } heard ? heard.State ?? row.It.Port.State : null),
            new("Role", row => row.It.Heard?.Role),
            new("Problem", row => row.It.Heard?.Problem)
        );

    private static Listing Bfd(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router => router.Tables.Ports.Where(port => port.Bfd is not null),
            new("Link", row => names.Link(row.It)),
            new("Neighbour", row => names.Router(row.It.Neighbour)),
            new("State", row => row.It.Bfd!.State),
            new("Interval ms", row => row.It.Bfd!.TransmitInterval),
            new("Detection ms", row => row.It.Bfd!.DetectionTime)
        );

    private static Listing Interfaces(RouterView[] routers, Naming _) =>
        Table(
            routers,
            router => router.Interfaces(),
            new("Interface", row => row.It.Name),
            new("Link", row => row.It.Wire.Link),
            new("State", row => row.It.State),
            new("MTU", row => row.It.KernelMtu),
            new("Delay ms", row => row.It.Wire.Delay),
            new("Loss", row => row.It.Wire.Loss),
            new("Fault", row => row.It.Wire.Fault),
            new("Received", row => row.It.Received),
            new("Sent", row => row.It.Sent),
            new("Dropped", row => row.It.Drops.Values.Sum())
        );

    private static Listing Database(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router => router.Tables.Database,
            new("Origin", row => names.Router(row.It.Key.Router)),
            new("Type", row => KindOf(row.It.Key)),
            new("Id", row => row.It.Key.Id),
            new("Sequence", row => $"0x{row.It.Sequence:x8}"),
            new("Age", row => row.It.Age),
            new("Checksum", row => $"0x{row.It.Checksum:x4}"),
            new("Bytes", row => row.It.Length)
        );

    private static Listing TeLinks(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router => router.TeLinks(),
            new("From", row => names.Router(row.It.From)),
            new("To", row => names.Router(row.It.To)),
            new("Address", row => row.It.Local),
            new("Metric", row => row.It.Metric),
            new("Delay ms", row => row.It.Delay),
            new("Affinities", row => string.Join(' ', row.It.Affinities)),
            new("Reservable Mbit/s", row => Rate(row.It.Reservable)),
            new("Unreserved Mbit/s", row => Rate(row.It.Unreserved)),
            new("SRLGs", row => row.It.Srlgs.Select(group => $"{group}"))
        );

    private static Listing Tunnels(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router => router.Tables.Tunnels,
            new("Tunnel", row => row.It.Name),
            new("Id", row => row.It.Id),
            new("To", row => names.Router(row.It.Tail)),
            new("Bandwidth Mbit/s", row => Rate(row.It.Bandwidth)),
            new("Up", row => row.It.IsUp()),
            new("Working", row => names.Path(row.Router, row.It.Working)),
            new("Backup", row => names.Path(row.Router, row.It.Backup))
        );

    private static Listing Multipaths(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router =>
                router.Tables.Tunnels.SelectMany(tunnel =>
                    tunnel.Multipath?.Layout.Paths.Zip(tunnel.Multipath.Paths, (hops, lane) =>
                        (tunnel.Name, Hops: hops, Lane: lane)
                    ) ?? []
                ),
            new("Tunnel", row => row.It.Name),
            new("Path", row => names.Path(row.Router, row.It.Hops)),
            new("LSP", row => row.It.Lane.LspId),
            new("Up", row => row.It.Lane.Up),
            new("Share", row => row.It.Lane.Share)
        );

    private static Listing Lsps(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router => router.Tables.Lsps,
            new("Tunnel", row => row.It.Tunnel),
            new("From", row => names.Router(row.It.Key.Sender.Address)),
            new("To", row => names.Router(row.It.Key.Session.Tail)),
            new("LSP", row => row.It.Key.Sender.LspId),
            new("Booked", row => row.It.Booked),
            new("In link", row => names.Link(row.Router, row.It.InPort)),
            new("In label", row => row.It.InLabel),
            new("Out link", row => names.Link(row.Router, row.It.OutPort)),
            new("Out label", row => row.It.OutLabel)
        );

    private static Listing Labels(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router => router.Tables.Labels.SelectMany(OneForEachExit),
            new("In label", row => row.It.InLabel),
            new("Action", row => row.It.OutLabel is null or Wire.Mpls.LabelEntry.ImplicitNull ? "pop" : "swap"),
            new("Out label", row => row.It.OutLabel),
            new("Beneath", row => row.It.Beneath),
            new("Out link", row => names.Link(row.Router, row.It.OutPort)),
            new("Further", row =>
                row.It.Exits is [{ Labels.Count: > 2 } exit] ? exit.Labels.Skip(2).Select(label => $"{label}") : null
            )
        );

    private static IEnumerable<LabelSnapshot> OneForEachExit(LabelSnapshot label) =>
        label.Exits?.Select(exit =>
            label with
            {
                OutPort = exit.Port,
                OutLabel = exit.Labels[0],
                Beneath = exit.Labels.Count > 1 ? exit.Labels[1] : null,
                Exits = [exit],
            }
        ) ?? [label];

    private static Listing Repairs(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router => router.Tables.Repairs,
            new("Destination", row => names.Router(row.It.Destination)),
            new("Link", row => names.Link(row.Router, row.It.Port)),
            new("Protects", row => row.It.Path is null ? null : row.It.Protects.AsProtection()),
            new("Path", row => names.Path(row.Router, row.It.Path)),
            new("Segments", row =>
                row.It.Segments.Select(segment =>
                    $"{(segment.Over is null ? "node" : "adjacency to")} {names.Router(segment.To)}"
                )
            ),
            new("Labels", row => row.It.Labels.Select(label => $"{label}")),
            new("Why none", row => row.It.WhyNone)
        );

    /// <summary>A row for each cell. An arc's spare capacity is its largest cell, and what dedicated backups hold.</summary>
    private static Listing G(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router => router.Tables.Ports.SelectMany(port => port.Row.Select(cell => (Port: port, Cell: cell))),
            new("Link", row => names.Link(row.It.Port)),
            new("Address", row => row.It.Port.Address),
            new("Working Mbit/s", row => Rate(row.It.Port.Working)),
            new("Spare Mbit/s", row => Rate(row.It.Port.Spare)),
            new("Failure", row => names.Of(row.It.Cell.Failure)),
            new("Failure id", row => row.It.Cell.Failure),
            new("Needs Mbit/s", row => Rate(row.It.Cell.Bandwidth))
        );

    private static Listing Fmt(RouterView[] routers, Naming names) =>
        Table(
            routers,
            router => router.Tables.Ports.SelectMany(port => port.Fmt.Select(entry => (Port: port, Entry: entry))),
            new("Link", row => names.Link(row.It.Port)),
            new("Address", row => row.It.Port.Address),
            new("From", row => names.Router(row.It.Entry.Head)),
            new("To", row => names.Router(row.It.Entry.Tail)),
            new("Tunnel id", row => row.It.Entry.TunnelId),
            new("Bandwidth Mbit/s", row => Rate(row.It.Entry.Bandwidth)),
            new("Failures", row => row.It.Entry.Failures.Select(names.Of))
        );

    private static Listing Table<T>(
        RouterView[] routers,
        Func<RouterView, IEnumerable<T>> rows,
        params Column<(RouterSnapshot Router, T It)>[] columns
    ) =>
        Listing.Of(
            routers.SelectMany(router => rows(router).Select(row => (Router: router.Tables, It: row))),
            [new("Router", row => row.Router.Name), .. columns]
        );

    private static double? Rate(long? bitsPerSecond) => bitsPerSecond is { } known ? Units.Megabits(known) : null;

    private static string KindOf(LsaKey key) =>
        (key.Type, key.OpaqueType) switch
        {
            (LsaType.Router, _) => "router",
            (LsaType.Network, _) => "network",
            (LsaType.AreaOpaque, OpaqueType.TrafficEngineering) => "te",
            (LsaType.AreaOpaque, RouterInformationLsa.Opaque) => "router-information",
            (LsaType.AreaOpaque, ExtendedPrefixLsa.Opaque) => "extended-prefix",
            (LsaType.AreaOpaque, ExtendedLinkLsa.Opaque) => "extended-link",
            (LsaType.AreaOpaque, OpaqueType.GRow) => "g-row",
            (LsaType.AreaOpaque, OpaqueType.Fmt) => "fmt",
            (LsaType.AreaOpaque, var other) => $"opaque-{other}",
            (var other, _) => $"type-{(int)other}",
        };
}

using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Router.Configuration;
using Emulator.Wire;
using Emulator.Wire.Authentication;

namespace Emulator.Live.Layout;

/// <summary>The <c>frr.conf</c> of a router that runs FRRouting: OSPF with traffic engineering, and BFD.</summary>
internal static class FrrConfig
{
    private const int ShortestBfdMilliseconds = 10;
    private const int Priorities = 8;

    /// <summary>What a veth claims. FRRouting refuses a maximum bandwidth below it, and knows no unlimited one.</summary>
    private const long VethSpeed = 10_000 * Units.Mega;

    public static string Of(Blueprint blueprint, int router)
    {
        var config = blueprint.Config(router).Router;
        string[] lines =
        [
            "frr defaults traditional",
            $"hostname frr-{blueprint.Nodes[router]}",
            "ip forwarding",
            .. Section(
                "bfd",
                config.Interfaces.SelectMany(port =>
                    config.Settings.Detection.On(port.Bfd) is { } bfd ? Profile(port.Name, bfd) : []
                )
            ),
            .. Section("interface lo", $"ip address {config.RouterId}/32", $"ip ospf area {config.Settings.Flooding.Area.Value}"),
            .. config.Interfaces.SelectMany(port =>
                Section(
                    $"interface {port.Name}",
                    [
                        $"ip address {port.Address}",
                        $"ip ospf area {config.Settings.Flooding.Area.Value}",
                        .. port.Passive ? ["ip ospf passive"] : Link(port, config.Settings),
                    ]
                )
            ),
            .. Section(
                "router ospf",
                [
                    $"ospf router-id {config.RouterId}",
                    "timers throttle spf 0 1 1000",
                    "timers throttle lsa all 0",
                    "timers lsa min-arrival 0",
                    "capability opaque",
                    "mpls-te on",
                    $"mpls-te router-address {config.RouterId}",
                    .. Sids(blueprint, config),
                ]
            ),
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static string[] Sids(Blueprint blueprint, RouterConfig config) =>
        !blueprint.HasSids
            ? []
            :
            [
                "router-info area",
                "segment-routing on",
                "segment-routing global-block 16000 23999",
                $"segment-routing prefix {config.RouterId}/32 index {config.NodeSidOrDefault()}",
            ];

    private static IEnumerable<string> Section(string head, params IEnumerable<string> body) =>
        [head, .. body.Select(line => $" {line}"), head == "link-params" ? "exit-link-params" : "exit"];

    private static IEnumerable<string> Profile(string name, BfdSettings bfd)
    {
        var interval = Math.Max(ShortestBfdMilliseconds, (int)Math.Ceiling(bfd.Interval.TotalMilliseconds));
        return Section(
            $"profile {name}",
            $"receive-interval {interval}",
            $"transmit-interval {interval}",
            $"detect-multiplier {Math.Max(2, bfd.Multiplier)}"
        );
    }

    private static IEnumerable<string> Link(InterfaceConfig port, RouterSettings settings)
    {
        var bytes = $"{(port.Bookable ?? VethSpeed) / 8}";
        return
        [
            $"ip ospf network {ValueKinds.WordOf(settings.Flooding.Network)}",
            $"ip ospf cost {port.Metric}",
            $"ip ospf hello-interval {settings.Flooding.HelloInterval.TotalSeconds}",
            $"ip ospf dead-interval {settings.Flooding.DeadInterval.TotalSeconds}",
            .. settings.Detection.On(port.Bfd) is null ? [] : (string[])["ip ospf bfd", $"ip ospf bfd profile {port.Name}"],
            .. Authentication(settings.Authentication),
            .. !port.Te
                ? []
                : Section(
                    "link-params",
                    [
                        "enable",
                        $"metric {port.TeMetric ?? (uint)port.Metric}",
                        .. port.Affinities is [] ? [] : (string[])[$"admin-grp 0x{AdminGroups.Mask(port.Affinities):x}"],
                        .. port.TeDelay is { } delay ? (string[])[$"delay {Math.Ceiling(delay.TotalMicroseconds)}"] : [],
                        $"max-bw {Math.Max(Math.Max(port.Capacity ?? 0, port.Reservable ?? 0), VethSpeed) / 8}",
                        $"max-rsv-bw {bytes}",
                        .. Enumerable.Range(0, Priorities).Select(priority => $"unrsv-bw {priority} {bytes}"),
                    ]
                ),
        ];
    }

    private static string[] Authentication(AuthenticationSettings authentication) =>
        authentication switch
        {
            { Key: null } => [],
            { Key: { Length: <= 16 } key, Algorithm: DigestAlgorithm.Md5, KeyId: > 0 } when key.All(char.IsAsciiLetterOrDigit) =>
            [
                "ip ospf authentication message-digest",
                $"ip ospf message-digest-key {authentication.KeyId} md5 {key}",
            ],
            _ => throw new InputException(
                "--frr",
                "FRRouting cannot take the lab's authentication.",
                "Use algorithm: md5, a key-id from 1, and a key of up to 16 letters and digits."
            ),
        };
}

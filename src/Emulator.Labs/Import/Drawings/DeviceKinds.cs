using System.Text.RegularExpressions;

namespace Emulator.Labs.Import.Drawings;

internal enum Role
{
    Router,

    /// <summary>It joins its ports into one segment.</summary>
    Switch,

    /// <summary>A way out of the lab.</summary>
    Cloud,
    Host,
    Unknown,
}

/// <summary>Tells what a device is from the words that the emulators have for their types, templates and images.</summary>
internal static partial class DeviceKinds
{
    public static Role RoleOf(string kind) =>
        Cloud().IsMatch(kind) ? Role.Cloud
        : Switch().IsMatch(kind) ? Role.Switch
        : Router().IsMatch(kind) ? Role.Router
        : Host().IsMatch(kind) ? Role.Host
        : Role.Unknown;

    /// <summary>The forwarding half of a router that runs as two machines, as Juniper's vMX and vQFX do.</summary>
    public static bool IsForwardingPlane(Device device) => ForwardingPlane().IsMatch(device.Kind);

    public static bool IsControlPlane(Device device) => ControlPlane().IsMatch(device.Kind);

    [GeneratedRegex(@"^(cloud|nat|host)\b|external.connector", RegexOptions.IgnoreCase)]
    private static partial Regex Cloud();

    [GeneratedRegex(
        @"(?<!vjunos.?)switch|bridge|\b(ethernet_?)?hub\b|^(ethsw|frsw|atmsw|atmbr)\b|(ios.?v?|iol|linux|iou).?l2|[-_ ]l2[-_.]|cat9000v|wan.emulator",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Switch();

    [GeneratedRegex(
        @"router|ios|\biol|\biou|_iol|csr|c(at)?8[0-9]{3}|xrv|\bxrd|_xrd|nx.?os|n9kv|dynamips|\bc[1-7][0-9]{3}\b|vmx|vsrx|vqfx|vptx|junos|crpd|srl|sros|srsim|\b[cv]?eos|_[cv]eos"
            + @"|frr|quagga|\bbird\b|vyos|cumulus|\bcvx\b|sonic|mikrotik|\bchr\b|freertr|\brare\b|\bholo\b|gobgp|arcos|ocnos|saos|aoscx|arubacx|os10|ftosv|\bvrp\b|huawei|openwrt|mplsemu",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Router();

    [GeneratedRegex(
        @"vpcs|desktop|server|client|computer|\bpc\b|alpine|ubuntu|debian|centos|rocky|fedora|busybox|tiny.?core|kali|\bwin(dows|[0-9]+)?\b|multitool|netshoot|net-?tools|ipterm|webterm"
            + @"|nginx|chrome|firefox|dnsmasq|radius|tacplus|syslog|grafana|prometheus|gnmic|telegraf|influx|loki|promtail|alloy|elastic|kibana|logstash|splunk|netbox|wlc"
            + @"|iperf|trex|ixia|ostinato|k8s-kind|ext-container",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Host();

    [GeneratedRegex("vmx.?vfp|vqfx.?pfe", RegexOptions.IgnoreCase)]
    private static partial Regex ForwardingPlane();

    [GeneratedRegex("vmx.?vcp|vqfx.?re", RegexOptions.IgnoreCase)]
    private static partial Regex ControlPlane();
}

using Emulator.Labs.Import.Routers;
using Emulator.Labs.Import.Syntax;
using Emulator.Model;

namespace Emulator.Labs.Import.Vendors;

/// <summary>Juniper's Junos. Addresses and protocols belong to an interface's units, and a name without a unit means unit 0.</summary>
internal sealed class Junos() : VendorReader("Junos")
{
    /// <summary>The largest metric of IS-IS without <c>wide-metrics-only</c>.</summary>
    private const int MostNarrowMetric = 63;

    private readonly OrderedDictionary<string, ConfiguredTunnel> tunnels = [];
    private readonly Dictionary<string, long> srlgValues = [];
    private readonly HashSet<(ConfiguredInterface Unit, Need Need)> met = [];
    private readonly HashSet<(ConfiguredInterface Unit, Need Need)> disabled = [];
    private readonly HashSet<ConfiguredTunnel> withAllStandbys = [];
    private readonly HashSet<string> wideLevels = [];
    private readonly HashSet<ConfiguredInterface> withLinkProtection = [];

    /// <summary>What RSVP takes for a unit's bandwidth, of which its subscription is a share.</summary>
    private readonly Dictionary<ConfiguredInterface, long> rsvpBandwidths = [];

    /// <summary>What a unit needs to carry LSPs.</summary>
    private enum Need
    {
        FamilyMpls,
        ProtocolMpls,
        Rsvp,
    }

    protected override bool IsDefinition(Statement line) =>
        line.Words is ["interfaces", ..] or ["protocols", "mpls", "admin-groups", ..] or ["routing-options", "srlg", ..];

    protected override bool Understand(Statement line)
    {
        switch (line.Words)
        {
            case ["system", "host-name", var name]:
                SetHostName(line, name);
                return true;
            case ["interfaces", var name, ..]
                when name.Contains("mgmt", StringComparison.Ordinal) || InterfaceName.Of(name).Kind == InterfaceKind.Management:
                return true;
            case ["interfaces", not ("interface-range" or "interface-set" or "traceoptions") and var name, .. var rest]:
                return rest is ["unit", var unit, .. var inUnit]
                        ? Unit(line, inUnit, Router.Interface($"{line.Name(name)}.{unit}", line))
                    : name.Contains('.') ? Unit(line, rest, Router.Interface(line.Name(name), line))
                    : Port(line, rest, Router.Interface(line.Name(name), line));
            case ["routing-options", "router-id", var id]:
                AddRouterId(id);
                return true;
            case ["routing-options", "srlg", var name, "srlg-value", var value]:
                Router.SrlgNames[srlgValues[name] = Mask(line, value)] = line.Name(name);
                return true;
            case ["routing-instances", _, "interface", var name]:
                UnitsOf(name).ForEach(unit => unit.IsInVrf = true);
                return true;
            case ["protocols", "ospf", .. var rest]:
                Router.Ospf.Start(line, "");
                return Ospf(line, rest);
            case ["protocols", "isis", .. var rest]:
                Router.Isis.Start(line, "");
                return Isis(line, rest);
            case ["protocols", "rsvp", "interface", var name, .. var rest]:
                return UnitsOf(name).ConvertAll(unit => Rsvp(line, rest, unit)).TrueForAll(isUnderstood => isUnderstood);
            case ["protocols", "mpls", "interface", var name, .. var rest]:
                return UnitsOf(name).ConvertAll(unit => Mpls(line, rest, unit)).TrueForAll(isUnderstood => isUnderstood);
            case ["protocols", "mpls", "admin-groups", var name, var bit]:
                Router.AffinityNames[line.Name(name)] = 1u << line.Whole(bit, 0, 31);
                return true;
            case ["protocols", "mpls", "path", var name, .. var rest]:
                return Hop(line, rest, Router.Path(line.Name(name)));
            case ["protocols", "mpls", "label-switched-path", var name, .. var rest]:
                return Lsp(line, rest, TunnelOf(line.Name(name), line));
            default:
                return line.Words is ["protocols", "mpls" or "rsvp"] or ["protocols", "mpls", "icmp-tunneling"];
        }
    }

    protected override void Finish()
    {
        Router.Inherit();
        foreach (var unit in Router.Interfaces)
        {
            unit.HasTe = Enum.GetValues<Need>().All(need => met.Contains((unit, need)) && !disabled.Contains((unit, need)));
            unit.Reservable = rsvpBandwidths.TryGetValue(unit, out var rate) ? (long)(rate * unit.ReservableShare) : null;
        }

        foreach (var tunnel in tunnels.Values)
        {
            FinishPaths(tunnel);
            Router.Tunnels.Add(tunnel);
        }

        var bfd = new BfdTimers(Multiplier: 3);
        Router.Isis.TeAreas.Add(IgpProcess.AllAreas);
        Router.Ospf.Attach(Router.Interfaces, new(port => Router.Ospf.CostOf(port, UsualReference), 10, 4, bfd));
        Router.Isis.Attach(
            Router.Interfaces,
            new(
                port =>
                    Router.Isis.Reference is { } reference
                        ? Router.Isis.CostOf(port, reference, IgpProcess.MostIsisMetric)
                        : UsualIsisMetric,
                9,
                3,
                bfd
            )
        );
        foreach (var igps in Router.Interfaces.Select(unit => unit.Igps))
        {
            for (var i = 0; i < igps.Count; i++)
            {
                if (igps[i].Protocol == Igp.Isis && !wideLevels.Contains(igps[i].Area))
                {
                    igps[i] = igps[i] with { Metric = Math.Min(igps[i].Metric, MostNarrowMetric) };
                }
            }
        }
    }

    /// <summary>An LSP without a path is routed freely, and a secondary path that is no standby is one more option.</summary>
    private void FinishPaths(ConfiguredTunnel tunnel)
    {
        foreach (var (number, option) in tunnel.Options.Where(option => option.Key > 0).ToList())
        {
            if (withAllStandbys.Contains(tunnel) || tunnel.Standbys.ContainsKey(number))
            {
                tunnel.Standbys[number] = option;
                tunnel.Options.Remove(number);
            }
        }

        if (tunnel.Options.Count == 0)
        {
            tunnel.Options[0] = new ConfiguredOption(tunnel.At, null);
        }
    }

    private static long Rate(Statement line, string word) =>
        Units.ParseBandwidth(word is [.., >= '0' and <= '9'] ? $"{word}bps" : word) ?? line.Refuse(0L, "a rate such as 100m");

    private static InterfaceName UnitName(string name) => InterfaceName.Of(name.Contains('.') ? name : $"{name}.0");

    private List<ConfiguredInterface> UnitsOf(string name) =>
        name == "all" ? [.. Router.Interfaces]
        : Router.Find(UnitName(name)) is { } unit ? [unit]
        : [];

    private static bool Port(Statement line, string[] words, ConfiguredInterface port)
    {
        switch (words)
        {
            case ["disable"]:
                port.IsShut = true;
                break;
            case ["speed", var rate] when IsNumber(rate):
                port.Speed = Units.ParseBandwidth(rate);
                break;
            case ["gigether-options" or "ether-options" or "fastether-options", "802.3ad", ['a', 'e', ..] bundle]:
                port.MemberOf = InterfaceName.Of(bundle);
                break;
            case ["aggregated-ether-options", "minimum-links", var count]:
                port.MinMembers = line.Whole(count, 1, 64);
                break;
            default:
                return false;
        }

        return true;
    }

    private bool Unit(Statement line, string[] words, ConfiguredInterface unit)
    {
        switch (words)
        {
            case ["family", "inet", "address", var address, .. var rest]:
                var read = InterfaceAddress.Read(line, address);
                if (!unit.Addresses.Contains(read))
                {
                    unit.AddAddress(line, read);
                }

                return rest is [];
            case ["family", "inet", "unnumbered-address", var lender, ..]:
                unit.Unnumbered = UnitName(lender);
                return true;
            case ["family", "iso", "address", var net]:
                Router.Isis.SetNet(net);
                return true;
            case ["family", "mpls", ..]:
                met.Add((unit, Need.FamilyMpls));
                return true;
            case ["family", "ethernet-switching" or "bridge", ..]:
                unit.IsSwitchport = true;
                return true;
            case ["bandwidth", var rate]:
                unit.Bandwidth = Rate(line, rate) is > 0 and var bits ? bits : null;
                return true;
            default:
                return words is ["disable"] && Port(line, words, unit);
        }
    }

    private static IgpOptions OptionsOf(IgpProcess process, string name) =>
        name == "all" ? process.Options : process.On(UnitName(name));

    private bool Ospf(Statement line, string[] words)
    {
        switch (words)
        {
            // An interface that is named by its address is listed as not understood.
            case ["area", var area, "interface", var name, .. var rest] when Statement.TryAddress(name) is null:
                var options = OptionsOf(Router.Ospf, name);
                options.Area = line.Area(area);
                if (rest is ["metric", var cost])
                {
                    options.Metrics[0] = line.Whole(cost, 1, IgpProcess.MostCost);
                    return true;
                }

                return IgpOption(line, rest, name, options);
            case ["reference-bandwidth", var rate]:
                Router.Ospf.Reference = Rate(line, rate);
                return true;
            case ["traffic-engineering", .. var rest]:
                Router.Ospf.TeAreas.Add(IgpProcess.AllAreas);
                return rest is [];
            default:
                return false;
        }
    }

    private bool Isis(Statement line, string[] words)
    {
        switch (words)
        {
            case ["interface", var name, .. var rest]:
                var options = OptionsOf(Router.Isis, name);
                options.Area = IgpProcess.AllAreas;
                return rest is ["level", var number, .. var atLevel]
                    ? IsisLevel(line, atLevel, name, options, line.Whole(number, 1, 2))
                    : IgpOption(line, rest, name, options);
            case ["level", var level, "disable"]:
                Router.Isis.Options.LevelsOff.Add(line.Whole(level, 1, 2));
                return true;
            case ["level", var level, "wide-metrics-only"]:
                wideLevels.Add($"level {level}");
                return true;
            case ["reference-bandwidth", var rate]:
                Router.Isis.Reference = Rate(line, rate);
                return true;
            default:
                return false;
        }
    }

    private bool IsisLevel(Statement line, string[] words, string name, IgpOptions options, int level)
    {
        switch (words)
        {
            case ["metric", var metric]:
                options.Metrics[level] = Math.Max(1, line.Whole(metric, 0, IgpProcess.MostIsisMetric));
                return true;
            case ["disable" or "passive"]:
                options.LevelsOff.Add(level);
                return true;
            default:
                return IgpOption(line, words, name, options);
        }
    }

    private bool IgpOption(Statement line, string[] words, string name, IgpOptions options)
    {
        switch (words)
        {
            case ["passive", ..] or ["disable"]:
                options.IsPassive = true;
                break;
            case ["te-metric", var metric]:
                UnitsOf(name).ForEach(unit => unit.TeMetric = Math.Max(1, Mask(line, metric)));
                break;
            case ["hello-interval", var seconds]:
                options.HelloSeconds = Seconds(line, seconds);
                break;
            case ["dead-interval" or "hold-time", var seconds]:
                options.DeadSeconds = Seconds(line, seconds);
                break;
            case ["bfd-liveness-detection", ..] or ["family", "inet", "bfd-liveness-detection", ..]:
                options.UsesBfd = true;
                var timers = words[(Array.IndexOf(words, "bfd-liveness-detection") + 1)..] switch
                {
                    ["minimum-interval", var both] => options.Bfd.Over(BfdTimers.Of(BfdMilliseconds(line, both))),
                    ["minimum-interval", var both, "multiplier", var count] => BfdTimers.Of(
                        BfdMilliseconds(line, both),
                        BfdMultiplier(line, count)
                    ),
                    ["minimum-receive-interval", var time] => options.Bfd with
                    {
                        Receive = TimeSpan.FromMilliseconds(BfdMilliseconds(line, time)),
                    },
                    ["transmit-interval", "minimum-interval", var time] => options.Bfd with
                    {
                        Transmit = TimeSpan.FromMilliseconds(BfdMilliseconds(line, time)),
                    },
                    ["multiplier", var count] => options.Bfd with { Multiplier = BfdMultiplier(line, count) },
                    _ => null,
                };
                options.Bfd = timers ?? options.Bfd;
                return timers is not null;
            default:
                return false;
        }

        return true;
    }

    private bool Mpls(Statement line, string[] words, ConfiguredInterface unit)
    {
        met.Add((unit, Need.ProtocolMpls));
        switch (words)
        {
            case ["disable"]:
                disabled.Add((unit, Need.ProtocolMpls));
                return true;
            case ["admin-group", var name]:
                unit.Affinities |= Router.Affinity(line, name);
                return true;
            case ["srlg", var name] when srlgValues.TryGetValue(name, out var value):
                unit.Srlgs.Add(value);
                return true;
            default:
                return words is [];
        }
    }

    private bool Rsvp(Statement line, string[] words, ConfiguredInterface unit)
    {
        unit.ReservableShare = met.Add((unit, Need.Rsvp)) ? 1 : unit.ReservableShare;
        switch (words)
        {
            case ["disable"]:
                disabled.Add((unit, Need.Rsvp));
                return true;
            case ["bandwidth", var rate]:
                rsvpBandwidths[unit] = Rate(line, rate);
                return true;
            case ["subscription", var percent]:
                unit.ReservableShare = line.Number(percent, 0, 65_000) / 100m;
                return true;
            case ["link-protection", .. var rest]:
                return LinkProtection(line, rest, unit);
            default:
                return words is [] or ["aggregate" or "reliable"];
        }
    }

    /// <summary>The router builds bypasses by itself, beside those that are configured, unless <c>max-bypasses</c> is 0.</summary>
    private bool LinkProtection(Statement line, string[] words, ConfiguredInterface unit)
    {
        unit.HasAutoBypass |= withLinkProtection.Add(unit);
        switch (words)
        {
            case ["disable"] or ["max-bypasses", "0"]:
                unit.HasAutoBypass = false;
                return true;
            case ["bypass", var name, .. var rest]:
                var bypass = TunnelOf(line.Name(name), line);
                bypass.Protects.AddRange(bypass.Protects.Contains(unit.Name) ? [] : [unit.Name]);
                if (rest is ["path", .. var hop])
                {
                    // No path of the configuration can have a name with a line end.
                    var path = $"{bypass.Name}\n";
                    bypass.Options[0] = new ConfiguredOption(line, path);
                    return Hop(line, hop, Router.Path(path));
                }

                return Lsp(line, rest, bypass);
            default:
                return words is [];
        }
    }

    private static bool Hop(Statement line, string[] words, NamedPath path)
    {
        if (words is not ([_] or [_, "strict" or "loose"]) || !IsNumber(words[0]))
        {
            return words is [];
        }

        var hop = new ConfiguredHop(line.Address(words[0]), words[^1] == "loose" ? HopKind.Loose : HopKind.Strict);
        if (path.Hops.FirstOrDefault(known => known.Value.Address == hop.Address) is { Value: not null } earlier)
        {
            path.Hops[earlier.Key] = hop;
        }
        else
        {
            path.Append(hop);
        }

        return true;
    }

    private ConfiguredTunnel TunnelOf(string name, Statement line) =>
        tunnels.TryGetValue(name, out var known) ? known : tunnels[name] = new ConfiguredTunnel(name, line) { HoldPriority = 0 };

    private bool Lsp(Statement line, string[] words, ConfiguredTunnel tunnel)
    {
        switch (words)
        {
            case ["to", var address, .. var rest]:
                tunnel.Destination = line.Address(address);
                return Lsp(line, rest, tunnel);
            case ["disable" or "template"]:
                tunnel.IsShut = true;
                break;
            case ["bandwidth", var rate, .. var rest] when IsNumber(rate):
                tunnel.Bandwidth = Rate(line, rate);
                return Lsp(line, rest, tunnel);
            case ["bandwidth", "ct0", var rate]:
                tunnel.Bandwidth = Rate(line, rate);
                break;
            case ["priority", var setup, var hold]:
                tunnel.SetupPriority = Priority(line, setup);
                tunnel.HoldPriority = Priority(line, hold);
                break;
            case ["hop-limit", var routers]:
                // Junos counts the routers of a path, the head-end among them.
                tunnel.MaxHops = line.Whole(routers, 2, 255) - 1;
                break;
            case ["admin-group", "include-all", var name]:
                tunnel.IncludeAll |= Router.Affinity(line, name);
                break;
            case ["admin-group", "include-any", var name]:
                tunnel.IncludeAny |= Router.Affinity(line, name);
                break;
            case ["admin-group", "exclude", var name]:
                tunnel.ExcludeAny |= Router.Affinity(line, name);
                break;
            case ["link-protection" or "node-link-protection"]:
                tunnel.FastReroute = FastReroute.Facility;
                tunnel.WantsNodeProtection = words[0] == "node-link-protection";
                break;
            case ["fast-reroute", .. var rest]:
                tunnel.FastReroute = FastReroute.OneToOne;
                tunnel.WantsNodeProtection = true;
                return rest is [];
            case ["standby"]:
                withAllStandbys.Add(tunnel);
                break;
            case [("primary" or "secondary") and var role, var name, .. var rest]:
                var option = new ConfiguredOption(line, line.Name(name));
                var known = tunnel.Options.Where(each => each.Key > 0 && each.Value.Path == option.Path).Select(each => each.Key);
                var number = role == "primary" ? 0 : known.FirstOrDefault(tunnel.Options.Keys.LastOrDefault() + 1);
                tunnel.Options[number] = option;
                if (rest is ["standby"] && number > 0)
                {
                    tunnel.Standbys[number] = option;
                }

                if (number == 0 && rest is ["admin-group" or "hop-limit", ..])
                {
                    line.File.Warn(
                        line.Line,
                        $"'{line.Shown}' binds only the primary path on the router. Here it binds the LSP's other paths too."
                    );
                }

                return rest is [] or ["standby" or "adaptive"] || (number == 0 && Lsp(line, rest, tunnel));
            default:
                return words is [] or ["from" or "install" or "metric" or "adaptive" or "record" or "preference", ..];
        }

        return true;
    }
}

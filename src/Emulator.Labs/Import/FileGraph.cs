using System.Text.RegularExpressions;
using Emulator.Labs.Documents;

namespace Emulator.Labs.Import;

/// <summary>A value as a file gives it.</summary>
/// <param name="Unit">What its key says of the unit: the "Gbps" of "Capacity (Gbps)". Else empty.</param>
internal sealed record Cell(int Line, string Key, string Text, string Unit);

/// <summary>A node, an edge or a demand: its values, by keys that match however they are spelt.</summary>
internal sealed partial class Entry(int line)
{
    private readonly Dictionary<string, (Cell Cell, bool IsRead)> cells = [];

    public int Line => line;

    /// <summary>The first of these keys that has a value. They are in lower case, without spaces or punctuation.</summary>
    public Cell? this[params string[] keys]
    {
        get
        {
            if (Array.Find(keys, cells.ContainsKey) is not { } key)
            {
                return null;
            }

            cells[key] = (cells[key].Cell, IsRead: true);
            return cells[key].Cell;
        }
    }

    public IEnumerable<(string Name, Cell Cell)> Unread =>
        cells.Where(each => !each.Value.IsRead).Select(each => (each.Key, each.Value.Cell));

    /// <summary>A value that does not count as read.</summary>
    public Cell? Peek(string key) => cells.GetValueOrDefault(key).Cell;

    public Entry Renamed(ColumnMap columns) =>
        columns.IsEmpty
            ? this
            : cells.Values.Aggregate(new Entry(line), (entry, each) =>
                entry.Add(columns.Rename(each.Cell.Key), each.Cell.Text, each.Cell.Line)
            );

    /// <summary>"Link_Capacity [Mbit/s]" is ("linkcapacity", "Mbit/s"), and a bare "bps" is ("rate", "bps").</summary>
    public static (string Name, string Unit) Split(string key) =>
        KeyAndUnit().Match(key.Trim().Replace('（', '(').Replace('）', ')')) is { Success: true } match
            ? (match.Groups["name"].Success ? Plain(match.Groups["name"].Value) : "rate", match.Groups["unit"].Value.Trim())
            : (Plain(key), "");

    /// <summary>The first value of a key stays. Blank ones are left out.</summary>
    public Entry Add(string key, string? text, int at = 0)
    {
        if (!string.IsNullOrWhiteSpace(text))
        {
            var (name, unit) = Split(key);
            cells.TryAdd(name, (new Cell(at > 0 ? at : line, key, Composition.Of(text.Trim()), unit), IsRead: false));
        }

        return this;
    }

    private static string Plain(string key) => string.Concat(key.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    [GeneratedRegex(
        @"^(?<name>[^(\[]+)?[(\[](?<unit>[^)\]]*)[)\]]$|^(?<unit>[kmgt]?(bps|b(it)?/s))$"
            + "|^(?<name>.+?)[ _-](in )?(?<unit>[kmgt]?(bps|b(it)?/s)|[kmgt]bit|[muµ]?s|km)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture | RegexOptions.NonBacktracking
    )]
    private static partial Regex KeyAndUnit();
}

/// <summary>What it means when a file has both A to B and B to A.</summary>
internal enum Directions
{
    /// <summary>Two parallel links.</summary>
    Undirected,

    /// <summary>The two arcs of one link.</summary>
    Directed,

    /// <summary>One link, if every edge of the file has its reverse; else two.</summary>
    Unstated,
}

/// <summary>What any network file says, before it is interpreted. Edges and demands name their nodes' ids.</summary>
internal sealed class FileGraph
{
    public List<Entry> Nodes { get; } = [];

    public List<Entry> Edges { get; } = [];

    public List<Entry> Demands { get; } = [];

    public Directions Directions { get; init; }

    /// <summary>The rest of a lab, in a file that we exported.</summary>
    public Item? Keys { get; set; }

    /// <summary>Whether an edge may name a node that is not listed.</summary>
    public bool EdgesIntroduceNodes { get; init; }

    /// <summary>Whether the file may come from a locale that writes 1.000 for a thousand.</summary>
    public bool MayGroupByPoints { get; init; }

    public FileGraph Rename(ColumnMap columns)
    {
        for (var i = 0; i < Edges.Count; i++)
        {
            Edges[i] = Edges[i].Renamed(columns);
        }

        return this;
    }
}

/// <summary>The names under which files give each thing, as <see cref="Entry"/> matches them.</summary>
internal static class Columns
{
    public static readonly string[] From =
    [
        "source",
        "from",
        "src",
        "origin",
        "ingress",
        "head",
        "headend",
        "a",
        "node1",
        "nodea",
        "router1",
        "routera",
        "sitea",
        "aend",
        "sourcenode",
        "fromnode",
        "sourcerouter",
        "local",
        "localnode",
        "localrouter",
        "localdevice",
        "devicea",
        "device1",
    ];

    public static readonly string[] To =
    [
        "target",
        "to",
        "dst",
        "dest",
        "destination",
        "egress",
        "tail",
        "b",
        "z",
        "node2",
        "nodeb",
        "nodez",
        "router2",
        "routerb",
        "siteb",
        "sitez",
        "bend",
        "zend",
        "targetnode",
        "tonode",
        "targetrouter",
        "destinationnode",
        "destinationrouter",
        "remote",
        "remotenode",
        "remoterouter",
        "remotedevice",
        "deviceb",
        "device2",
    ];

    public static readonly string[] Capacity =
    [
        "capacity",
        "bandwidth",
        "bw",
        "speed",
        "linkcapacity",
        "cap",
        "rate",
        "sourcecapacity",
        "sourcecapacityspeed",
        "capacityspeed",
    ];
    public static readonly string[] Demand = ["demand", "traffic", "volume", "load", "demandvalue"];
    public static readonly string[] Rate = [.. Demand, "bandwidth", "bw", "rate", "value"];
    public static readonly string[] Delay = ["delay", "latency"];
    public static readonly string[] Metric =
    [
        "metric",
        "igpmetric",
        "igpcost",
        "igp",
        "ospfcost",
        "ospfmetric",
        "ospf",
        "isismetric",
        "isiscost",
        "isis",
    ];
    public static readonly string[] TeMetric = ["temetric"];
    public static readonly string[] Affinities = ["affinities", "affinity", "admingroups", "admingroup"];
    public static readonly string[] Status =
    [
        "status",
        "state",
        "operstatus",
        "adminstatus",
        "operstate",
        "adminstate",
        "enabled",
        "up",
        "active",
    ];
    public static readonly string[] Outage = ["disabled", "down", "shutdown", "failed"];
    public static readonly string[] Weight = ["cost", "weight"];
    public static readonly string[] Length = ["dist", "distance", "length", "km"];
    public static readonly string[] Srlgs = ["srlgs", "srlg"];

    /// <summary>In our own exports: the keys of a lab file that have no column, as YAML.</summary>
    public const string LabKeys = "mplsemu";

    /// <summary>In our own exports: a link's place in the lab.</summary>
    public const string Order = "mplsemuorder";

    /// <summary>Begins the key of a column that the user has asked to ignore.</summary>
    public const string Ignored = "ignored";

    /// <summary>The names of the same value for the direction from the target.</summary>
    public static string[] Reversed(string[] names) =>
        [
            .. names.SelectMany(name =>
                new[] { $"reverse{name}", $"rev{name}", $"{name}reverse", $"{name}rev", $"target{name.Replace("source", "")}" }
            ),
        ];
}

using System.Text.RegularExpressions;

namespace Emulator.Labs.Import;

/// <summary>A value as a file gives it.</summary>
/// <param name="Unit">What its key says of the unit: the "Gbps" of "Capacity (Gbps)". Else empty.</param>
internal sealed record Cell(int Line, string Key, string Text, string Unit);

/// <summary>A node, an edge or a demand: its values, by keys that match however they are spelt.</summary>
internal sealed partial class Entry(int line)
{
    private readonly Dictionary<string, Cell> cells = [];

    public int Line => line;

    /// <summary>The first of these keys that has a value. They are in lower case, without spaces or punctuation.</summary>
    public Cell? this[params string[] keys] => keys.Select(cells.GetValueOrDefault).FirstOrDefault(cell => cell is not null);

    /// <summary>"Link_Capacity [Mbit/s]" is ("linkcapacity", "Mbit/s").</summary>
    public static (string Name, string Unit) Split(string key) =>
        KeyAndUnit().Match(key.Trim().Replace('（', '(').Replace('）', ')')) is { Success: true } match
            ? (Plain(match.Groups["name"].Value), match.Groups["unit"].Value.Trim())
            : (Plain(key), "");

    /// <summary>The first value of a key stays. Blank ones are left out.</summary>
    public Entry Add(string key, string? text, int at = 0)
    {
        if (!string.IsNullOrWhiteSpace(text))
        {
            var (name, unit) = Split(key);
            cells.TryAdd(name, new Cell(at > 0 ? at : line, key, text.Trim(), unit));
        }

        return this;
    }

    private static string Plain(string key) => string.Concat(key.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    [GeneratedRegex(
        @"^(?<name>[^(\[]+)[(\[](?<unit>[^)\]]*)[)\]]$"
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

    /// <summary>Whether an edge may name a node that is not listed.</summary>
    public bool EdgesIntroduceNodes { get; init; }

    /// <summary>Whether the file may come from a locale that writes 1.000 for a thousand.</summary>
    public bool MayGroupByPoints { get; init; }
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
    ];

    public static readonly string[] Capacity = ["capacity", "bandwidth", "bw", "speed", "linkcapacity", "cap"];
    public static readonly string[] Demand = ["demand", "traffic", "volume", "load", "demandvalue"];
    public static readonly string[] Rate = [.. Demand, "bandwidth", "bw", "rate", "value", "mbps", "gbps"];
    public static readonly string[] Delay = ["delay", "latency"];
    public static readonly string[] Metric = ["metric", "igpmetric", "temetric", "ospfcost"];
    public static readonly string[] Weight = ["cost", "weight"];
    public static readonly string[] Length = ["dist", "distance", "length", "km"];
    public static readonly string[] Srlgs = ["srlgs", "srlg"];
}

using Emulator.Labs.Documents;
using Emulator.Labs.Import;
using Emulator.Model;

namespace Emulator.Labs.Writing;

/// <summary>
/// What a lab has beyond the columns of an export, as YAML, so that the export reads back as the same lab. It is cut from the
/// written lab, and so has every key that a lab file has. It has no secret.
/// </summary>
internal sealed class LabRemainder(Lab lab)
{
    private static readonly string[] LinkColumns = ["ends", "name", "capacity", "delay", "metric", "srlgs"];
    private static readonly string[] TunnelColumns = ["name", "from", "to", "bandwidth"];
    private static readonly string[] Elsewhere = ["defaults", "routers", "links", "authentication"];

    private readonly Item written = YamlTree.Parse(LabWriter.Write(lab), new Problems(lab.Name));

    /// <summary>For each link, its further keys; null where it has none.</summary>
    public IReadOnlyList<string?> OfLinks =>
        field ??= [
            .. written
                .Under("links")
                .Select(link => Without(link, LinkColumns) is { Entries.Count: > 0 } rest ? Flow(rest) : null),
        ];

    /// <summary>Whether an import would put the links in another order, or take two of them for the directions of one.</summary>
    public bool NeedsOrder =>
        lab.Network.Links.Select(link => (Math.Min(link.A, link.B), Math.Max(link.A, link.B))).ToList() is var ends
        && !ends.SequenceEqual(ends.Distinct().Order());

    /// <summary>All but the network.</summary>
    /// <param name="hasTunnelTable">Whether tunnels with nothing but ends and a bandwidth are exported elsewhere.</param>
    public string Rest(bool hasTunnelTable)
    {
        var inTable =
            hasTunnelTable
            && lab.Tunnels.All(tunnel => tunnel.Bandwidth > 0)
            && written.Under("tunnels").All(tunnel => Without(tunnel, TunnelColumns).Entries.Count == 0);
        var rest = Without(written, inTable ? [.. Elsewhere, "tunnels"] : Elsewhere).Entries;
        return string.Concat(
            rest.Select(pair =>
                pair.Value is ListItem list
                    ? $"{pair.Key.Text}:\n{string.Concat(list.Items.Select(item => $"  - {Flow(item)}\n"))}"
                    : $"{pair.Key.Text}: {Flow(pair.Value)}\n"
            )
        );
    }

    private static MapItem Without(Item item, string[] keys) =>
        new(item.Line, [.. item.Pairs().Where(pair => !keys.Contains(pair.Key.Text))]);

    private static string Flow(Item item) =>
        item switch
        {
            Scalar scalar => scalar.Quoted ? LabWriter.Text(scalar.Text) : scalar.Text,
            ListItem list => $"[{string.Join(", ", list.Items.Select(Flow))}]",
            _ => $"{{{string.Join(", ", item.Pairs().Select(pair => $"{Flow(pair.Key)}: {Flow(pair.Value)}"))}}}",
        };
}

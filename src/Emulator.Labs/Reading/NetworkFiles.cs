using System.Text.RegularExpressions;
using Emulator.Labs.Documents;
using Emulator.Labs.Import;
using Emulator.Labs.Import.Backbone;
using Emulator.Labs.Import.Drawings;
using Emulator.Labs.Import.Vendors;
using Emulator.Model;

namespace Emulator.Labs.Reading;

/// <summary>Other tools' labs and network files, recognised by their content; and folders.</summary>
internal static partial class NetworkFiles
{
    /// <summary>So many characters tell whether a file is a router's configuration.</summary>
    private const int Beginning = 1 << 18;

    private static readonly string[] ProjectEndings = [".gns3", ".unl", ".clab.yml", ".clab.yaml", "topology.net"];

    /// <summary>A folder has no text of its own.</summary>
    public static string TextOf(Problems source) => Directory.Exists(source.Source) ? "" : TextFile.Read(source);

    public static string NameOf(string source) =>
        (Directory.Exists(source) ? new DirectoryInfo(source).Name : Path.GetFileNameWithoutExtension(source)) is var name
        && Keys.ValueKinds.Name.TryParse(name, out _)
            ? name
            : "lab";

    /// <summary>Null when the text is in none of their formats, and so may be a lab file.</summary>
    public static NetworkDraft? TryRead(string text, ColumnMap columns, Problems problems)
    {
        var draft =
            text == "" && Directory.Exists(problems.Source) ? ReadFolder(columns, problems) : ReadText(text, columns, problems);
        for (var i = 0; i < draft?.Links.Count; i++)
        {
            draft.Links[i] = WithKeys(draft.Links[i], problems);
        }

        return draft;
    }

    private static NetworkDraft? ReadText(string text, ColumnMap columns, Problems problems)
    {
        if (XmlNetworks.TryParse(text, problems) is { } xml)
        {
            return Drawn(EveLab.TryRead(xml, problems)) ?? Graph(XmlNetworks.Read(xml, problems), "an XML graph");
        }

        if (TreeKey().IsMatch(text) && YamlTree.Parse(text, problems) is MapItem root)
        {
            return Graph(ExportedContainerlab.TryRead(root, problems), "our own containerlab topology")
                ?? Drawn(
                    Gns3Project.TryRead(root, problems)
                        ?? ContainerlabTopology.TryRead(root, problems)
                        ?? CmlLab.TryRead(root, problems)
                )
                ?? Graph(NodeLinks.TryReadJson(text, root, problems), "a node-link graph")
                ?? Drawn(NetlabTopology.TryRead(root, problems));
        }

        return Drawn(Gns3NetFile.TryRead(text, problems))
            ?? Graph(Repetita.TryReadGraph(text, problems), "a REPETITA graph")
            ?? Graph(SndlibNative.TryRead(text, problems), "an SNDlib network")
            ?? Graph(NodeLinks.TryReadGml(text, problems), "a GML graph")
            ?? Graph(PyNtm.TryRead(text, problems), "a pyNTM model")
            ?? (
                Configurations.Recognises(text[..Math.Min(text.Length, Beginning)])
                    ? throw problems.Fatal(
                        0,
                        "This is the configuration of one router.",
                        "Give the folder that holds those of all."
                    )
                    : Of(CsvNetworks.TryReadLinks(text, columns, problems), "a table of links", problems)
            );

        NetworkDraft? Drawn(Drawing? drawing) => drawing is null ? null : BackboneImport.Draft(drawing, problems);

        NetworkDraft? Graph(FileGraph? graph, string origin) => Of(graph?.Rename(columns), origin, problems);
    }

    private static NetworkDraft? Of(FileGraph? graph, string origin, Problems problems)
    {
        var draft = graph is null ? null : new GraphImport(graph, problems).Draft();
        draft?.Origin = origin;
        return draft;
    }

    /// <summary>An emulator's project, the tables that we export, or else configurations.</summary>
    private static NetworkDraft? ReadFolder(ColumnMap columns, Problems folder)
    {
        var files = Neighbours.In(folder.Source).Where(Neighbours.HasContent).ToList();
        if (
            files.FindAll(path => ProjectEndings.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase)))
            is [var project]
        )
        {
            return ReadText(TextFile.Read(folder.In(project)), columns, folder.In(project));
        }

        return ExportedTables.TryRead(columns, folder) ?? BackboneImport.Draft(ConfigurationFolder.Read(folder), folder);
    }

    /// <summary>Adds the keys of a lab file's link that the file brought beside its columns.</summary>
    private static LinkDraft WithKeys(LinkDraft link, Problems problems)
    {
        if (link.Keys is null)
        {
            return link;
        }

        var fields = new Fields(link.Keys, "A link", problems);
        var more = LinkValues.Read(fields);
        fields.RefuseOthers();
        return link.Over(more) with
        {
            A = link.A,
            B = link.B,
            Name = link.Name,
            Srlgs = link.Srlgs,
            Length = link.Length,
            Reverse = more.Reverse ?? link.Reverse,
        };
    }

    [GeneratedRegex(
        """(^[ \t]*|[{,][ \t]*)("(topology|nodes)"|topology)[ \t]*:|^(nodes|provider|module|groups|lab)[ \t]*:""",
        RegexOptions.Multiline | RegexOptions.IgnoreCase
    )]
    private static partial Regex TreeKey();
}

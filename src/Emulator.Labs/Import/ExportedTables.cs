using Emulator.Labs.Documents;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>The folder that <c>export --to csv</c> writes: three tables, and a file for what they cannot hold.</summary>
internal static class ExportedTables
{
    public const string Routers = "routers.csv";
    public const string Links = "links.csv";
    public const string Tunnels = "tunnels.csv";
    public const string Rest = "rest.yaml";

    public static NetworkDraft? TryRead(ColumnMap columns, Problems folder)
    {
        if (Find(Links) is not { } links || CsvNetworks.TryReadLinks(TextFile.Read(links), columns, links) is not { } graph)
        {
            return null;
        }

        graph.Nodes.AddRange(Find(Routers) is { } routers ? CsvNetworks.ReadRouters(TextFile.Read(routers), routers) : []);
        graph.Keys = Find(Rest) is { } rest ? YamlTree.Parse(TextFile.Read(rest), rest) : null;
        var draft = new GraphImport(graph, links).Draft();
        draft.Origin = "a folder of tables";
        if (Find(Tunnels) is { } tunnels && graph.Keys.Under("tunnels").Any())
        {
            tunnels.LeaveOut(0, $"This table is not used, as {Rest} has the tunnels with all their keys.");
        }
        else if (Find(Tunnels) is { } table)
        {
            var matrix = CsvNetworks.ReadTraffic(TextFile.Read(table), columns, table);
            draft.Tunnels.AddRange(GraphImport.Tunnels(matrix, draft.Build(new Defaults()), table));
        }

        return draft;

        Problems? Find(string name) =>
            Path.Combine(folder.Source, name) is var path && Neighbours.HasContent(path) ? folder.In(path) : null;
    }
}

using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Labs.Generating;

/// <summary>Regular networks.</summary>
internal static class Lattices
{
    private static readonly SchemeOption Routers = SchemeOption.Whole("routers", 8, 3, Limits.Routers, "The number of routers");
    private static readonly SchemeOption Rows = SchemeOption.Whole("rows", 4, 1, 100, "The number of rows");
    private static readonly SchemeOption Columns = SchemeOption.Whole("columns", 4, 2, 100, "The routers in a row");

    public static NetworkKind Ring { get; } = new("ring", "A ring", (options, _) => MakeRing(options.Whole(Routers)), Routers);

    public static NetworkKind Grid { get; } =
        new(
            "grid",
            "A rectangular grid; two rows make a ladder",
            (options, _) => MakeGrid(options.Whole(Rows), options.Whole(Columns)),
            Rows,
            Columns
        );

    public static Network MakeRing(int count)
    {
        Node[] routers = [.. Enumerable.Range(1, count).Select(number => new Node($"R{number}"))];
        return new Network(routers, [.. Enumerable.Range(0, count).Select(a => NetworkKind.Join(routers, a, (a + 1) % count))]);
    }

    public static Network MakeGrid(int rows, int columns)
    {
        var cells = Enumerable.Range(0, rows * columns).ToList();
        var routers = cells.ConvertAll(cell => new Node($"R{(cell / columns) + 1}.{(cell % columns) + 1}"));
        return new Network(
            routers,
            [
                .. cells.Where(cell => cell % columns > 0).Select(cell => NetworkKind.Join(routers, cell - 1, cell)),
                .. cells.Skip(columns).Select(cell => NetworkKind.Join(routers, cell - columns, cell)),
            ]
        );
    }
}

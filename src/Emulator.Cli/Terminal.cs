using System.Text;
using System.Text.Json.Nodes;
using Emulator.Experiments.Results;
using Spectre.Console;

namespace Emulator.Cli;

/// <summary>
/// Results go to standard output; progress and warnings to standard error. Nothing written here is read as markup.
/// </summary>
internal static class Terminal
{
    private static readonly Lazy<IAnsiConsole> Output = new(() => Open(Console.Out, Console.IsOutputRedirected));
    private static readonly Lazy<IAnsiConsole> Error = new(() => Open(Console.Error, Console.IsErrorRedirected));

    /// <summary>For progress bars.</summary>
    public static IAnsiConsole Progress => Error.Value;

    public static void Note(string text) => Console.Error.WriteLine(Printable(text));

    /// <param name="warning">Null for none.</param>
    public static void Warn(string? warning)
    {
        if (warning is not null)
        {
            Note($"warning: {warning}");
        }
    }

    public static void Line(string text = "") => Console.Out.WriteLine(Printable(text));

    public static void Heading(string text) =>
        Output.Value.Write(new Text($"\n{Printable(text)}\n", new Style(decoration: Decoration.Bold)));

    public static void Document(JsonNode document)
    {
        using var output = Console.OpenStandardOutput();
        output.Write(Encoding.UTF8.GetBytes(Json.Text(document)));
    }

    /// <param name="columns">Headings; one that ends with &gt; is aligned to the right.</param>
    public static void Table(string[] columns, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(Console.IsOutputRedirected ? TableBorder.None : TableBorder.Rounded);
        foreach (var column in columns)
        {
            table.AddColumn(
                new TableColumn(new Text(column.TrimEnd('>'), new Style(decoration: Decoration.Bold)))
                {
                    Alignment = column.EndsWith('>') ? Justify.Right : Justify.Left,
                }
            );
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Printable(cell))));
        }

        Output.Value.Write(table);
    }

    /// <summary>Replaces control characters, so that a name from a file cannot send escape sequences to the terminal.</summary>
    private static string Printable(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '\uFFFD' : c));

    private static IAnsiConsole Open(TextWriter writer, bool piped)
    {
        var plain = piped || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(writer),
                Ansi = plain ? AnsiSupport.No : AnsiSupport.Detect,
                ColorSystem = plain ? ColorSystemSupport.NoColors : ColorSystemSupport.Detect,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        if (piped || console.Profile.Width < 20)
        {
            console.Profile.Width = 1000;
        }

        return console;
    }
}

using Emulator.Labs.Import;
using Emulator.Model;
using Markdig;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace Emulator.Web.Lessons;

/// <summary>
/// A lesson's Markdown as a tree of a few harmless elements. The page builds it node by node, so a lesson from a stranger can
/// bring no markup, link or image.
/// </summary>
/// <param name="Tag">Null for plain text.</param>
internal sealed record Prose(string? Tag, string? Text = null, IReadOnlyList<Prose>? Children = null)
{
    private const int Deepest = 12;

    /// <summary>The file of the lab's name that ends in .md; null if there is none.</summary>
    public static IReadOnlyList<Prose>? Beside(string lab)
    {
        var path = Path.ChangeExtension(lab, ".md");
        try
        {
            return File.Exists(path) ? Of(TextFile.Read(new Problems(path))) : null;
        }
        catch (ArgumentException)
        {
            throw new InputException(path, "The Markdown is nested too deeply.", "Flatten it, or rename the file.");
        }
    }

    public static IReadOnlyList<Prose> Of(string markdown) =>
        All(Markdown.Parse(markdown, new MarkdownPipelineBuilder().DisableHtml().Build()), 0);

    private static List<Prose> All(IEnumerable<MarkdownObject>? nodes, int depth) =>
        nodes is null || depth > Deepest ? [] : [.. nodes.Select(node => One(node, depth + 1))];

    private static Prose One(MarkdownObject node, int depth) =>
        node switch
        {
            HeadingBlock heading => new(heading.Level == 1 ? "h2" : "h3", Children: All(heading.Inline, depth)),
            CodeBlock code => new("pre", code.Lines.ToString()),
            LeafBlock paragraph => new("p", Children: All(paragraph.Inline, depth)),
            ListBlock list => new(list.IsOrdered ? "ol" : "ul", Children: All(list, depth)),
            ContainerBlock block => new(block is ListItemBlock ? "li" : "div", Children: All(block, depth)),
            EmphasisInline emphasis => new(emphasis.DelimiterCount == 2 ? "b" : "em", Children: All(emphasis, depth)),
            ContainerInline inline => new("span", Children: All(inline, depth)),
            CodeInline code => new("code", code.Content),
            LiteralInline literal => new(null, literal.Content.ToString()),
            HtmlEntityInline entity => new(null, entity.Transcoded.ToString()),
            AutolinkInline link => new(null, link.Url),
            _ => new(null, " "),
        };
}

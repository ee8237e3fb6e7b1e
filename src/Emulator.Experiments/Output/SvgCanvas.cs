using System.Xml;
using System.Xml.Linq;

namespace Emulator.Experiments.Output;

/// <summary>An SVG image that needs no other file. It is built as an XML tree, so no text can become markup.</summary>
internal sealed class SvgCanvas
{
    public const string Ink = "#222";
    public const string Grid = "#e2e2e2";

    /// <summary>About the width of a character, for laying out labels.</summary>
    public const double CharacterWidth = 7;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    // Okabe and Ito's colours, less the yellow that white drowns. Marks differ in shape as well.
    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

    private static readonly string[] Shapes =
    [
        "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
        "m-3.5-3.5h7v7h-7z",
        "m0-5l4.5 8h-9z",
        "m0-5l5 5l-5 5l-5-5z",
        "m0 5l4.5-8h-9z",
    ];

    private readonly XElement root;

    public SvgCanvas(string title, double width, double height)
    {
        root = Element(
            "svg",
            ("viewBox", $"0 0 {width:0} {height:0}"),
            ("width", width),
            ("height", height),
            ("role", "img"),
            ("font-family", "system-ui, sans-serif"),
            ("font-size", 12),
            ("fill", Ink)
        );
        root.Add(new XElement(Svg + "title", Legal(title)));
        root.Add(Element("rect", ("width", width), ("height", height), ("fill", "#fff")));
        Text(16, 24, title).Add(new XAttribute("font-size", 15), new XAttribute("font-weight", 600));
    }

    public static string Colour(int series) => Colours[series % Colours.Length];

    public XElement Text(double x, double y, string text, string anchor = "start")
    {
        var element = Add("text", ("x", x), ("y", y), ("text-anchor", anchor));
        element.Value = Legal(text);
        return element;
    }

    public void Line(double x1, double y1, double x2, double y2, string colour) =>
        Add("line", ("x1", x1), ("y1", y1), ("x2", x2), ("y2", y2), ("stroke", colour));

    public void Curve(IEnumerable<(double X, double Y)> points, int series) =>
        Add(
            "polyline",
            ("points", string.Join(' ', points.Select(point => $"{point.X:0.#},{point.Y:0.#}"))),
            ("fill", "none"),
            ("stroke", Colour(series)),
            ("stroke-width", 1.8)
        );

    public void Mark(double x, double y, int series, string tooltip) =>
        Add("path", ("d", $"M{x:0.#} {y:0.#}{Shapes[series % Shapes.Length]}"), ("fill", Colour(series)))
            .Add(new XElement(Svg + "title", Legal(tooltip)));

    public void Box(double x, double y, double width, double height, int series) =>
        Add("rect", ("x", x), ("y", y), ("width", width), ("height", height), ("fill", Colour(series)));

    public override string ToString() => root.ToString().ReplaceLineEndings("\n") + "\n";

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(
            Svg + name,
            attributes.Select(a => new XAttribute(a.Name, a.Value is double number ? Math.Round(number, 1) : a.Value))
        );

    /// <summary>XML has no way to write most control characters, or half a surrogate pair.</summary>
    private static string Legal(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : "\uFFFD")
        );

    private XElement Add(string name, params (string Name, object Value)[] attributes)
    {
        var element = Element(name, attributes);
        root.Add(element);
        return element;
    }
}

namespace Emulator.Web.Pages;

/// <param name="Title">Stands in for the picture where that cannot be seen.</param>
internal sealed record Chart(string Title, string Svg)
{
    public static Chart Of(string title, Func<string, string> draw) => new(title, draw(title));
}

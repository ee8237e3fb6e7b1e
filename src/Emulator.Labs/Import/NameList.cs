using System.Text.RegularExpressions;

namespace Emulator.Labs.Import;

/// <summary>Several names in one cell, between commas, semicolons or bars. A backslash keeps one of those in a name.</summary>
internal static partial class NameList
{
    public static string Join(IEnumerable<string> names) =>
        string.Join('|', names.Select(name => Special().Replace(name, @"\$0")));

    public static IEnumerable<string> Split(string cell) =>
        OneName().Matches(cell).Select(name => Escaped().Replace(name.Value, "$1").Trim()).Where(name => name != "");

    [GeneratedRegex(@"[,;|\\]")]
    private static partial Regex Special();

    [GeneratedRegex(@"\\([,;|\\])")]
    private static partial Regex Escaped();

    [GeneratedRegex(@"(?:\\[,;|\\]|[^,;|])+")]
    private static partial Regex OneName();
}

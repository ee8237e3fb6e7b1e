using System.Text;
using System.Text.RegularExpressions;

namespace Emulator.Web.Pages;

/// <summary>The embedded style sheets, scripts and lessons.</summary>
internal static partial class Assets
{
    public static IEnumerable<string> Names => typeof(Assets).Assembly.GetManifestResourceNames();

    public static string Text(string name)
    {
        using var reader = new StreamReader(
            typeof(Assets).Assembly.GetManifestResourceStream(name)
                ?? throw new InvalidOperationException($"No asset is named {name}.")
        );

        // A browser hashes an inline script after it has normalised the line ends.
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>
    /// A module and all that it imports, as one script: a file on disk cannot import. Each module keeps its own scope. Only
    /// named imports and exported declarations are understood, and ESLint holds the scripts to those.
    /// </summary>
    public static string Bundle(string entry)
    {
        var script = new StringBuilder("const modules = {};\n");
        HashSet<string> added = [];
        Add(entry);
        return script.ToString();

        void Add(string name)
        {
            if (!added.Add(name))
            {
                return;
            }

            var source = Import()
                .Replace(Text(name), import =>
                {
                    Add(import.Groups["file"].Value);
                    return $"const {import.Groups["names"]} = modules['{import.Groups["file"]}'];";
                });
            var exports = string.Join(", ", Export().Matches(source).Select(export => export.Groups["name"].Value));
            script
                .Append($"modules['{name}'] = await (async () => {{\n{Export().Replace(source, "")}")
                .Append($"return {{ {exports} }};\n}})();\n");
        }
    }

    [GeneratedRegex(@"^import (?<names>\{[^}]*\}) from '\./(?<file>[\w-]+\.js)';", RegexOptions.Multiline)]
    private static partial Regex Import();

    [GeneratedRegex(@"^export (?=(?:async function|function|class|const) (?<name>\w+))", RegexOptions.Multiline)]
    private static partial Regex Export();
}

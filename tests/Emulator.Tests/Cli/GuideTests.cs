using System.Text.RegularExpressions;
using Emulator.Tests.Support;

namespace Emulator.Tests.Cli;

/// <summary>
/// Follows each guide as its reader would: the commands come from its text, and run in one shell. Each must end with 0, or with
/// the code that its comment names.
/// </summary>
public sealed partial class GuideTests : IDisposable
{
    private static readonly string Guides = Path.Combine(Needs.Repository, "docs", "guides");

    /// <summary>What a guide asks for in words, by a phrase of that request.</summary>
    private static readonly Dictionary<string, string> ByHand = new()
    {
        ["change each link's BFD interval from 50ms to 10ms, and delete the tunnels' `include` and `exclude`"] =
            "sed -E 's/interval: 50ms/interval: 10ms/; s/, (in|ex)clude: [{][^}]*[}]//' backbone.yaml >edited && mv edited backbone.yaml",
        ["Collect those files"] = "mkdir handed-in && cp 02-protection.yaml handed-in/student.yaml",
    };

    private readonly TempFolder clone = new();

    public static TheoryData<string> Pages { get; } = [.. Directory.GetFiles(Guides, "*.md").Select(file => Path.GetFileName(file))];

    public void Dispose() => clone.Dispose();

    [Theory]
    [MemberData(nameof(Pages))]
    public void TheCommandsOfAGuideEndAsItSays(string page)
    {
        var bash = Needs.Program("bash");
        var text = File.ReadAllText(Path.Combine(Guides, page)).ReplaceLineEndings("\n");
        if (text.Contains("| jq "))
        {
            Needs.Program("jq");
        }

        Directory.CreateSymbolicLink(clone["labs"], Path.Combine(Needs.Repository, "labs"));
        var steps = Section().Matches(text).SelectMany(Steps).ToList();
        var path = Path.GetDirectoryName(Shell.Program) + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");

        var outcome = Shell.Run(
            bash,
            ["-c", string.Join('\n', ["set -euxo pipefail", "cd \"$CLONE\"", .. steps])],
            environment: [("PATH", path), ("CLONE", clone.Root)]
        );

        Assert.Contains(steps, step => step.StartsWith("mplsemu "));
        Assert.True(outcome.ExitCode == 0, outcome.Error + outcome.Output);
        Assert.All(QuotedOutage().Matches(text), figure => Assert.Contains($"out for {figure.Groups[1]}ms", outcome.Output));

        // A command inside $(…) can fail without ending the script.
        Assert.True(!text.Contains(".goal.met") || outcome.Output.Contains("student.yaml false"), outcome.Error);
    }

    private IEnumerable<string> Steps(Match section)
    {
        var words = section.Groups["words"].Value.Replace('\n', ' ');
        var code = section.Groups["code"].Value;
        if (section.Groups["language"].Value == "yaml")
        {
            clone.Write(FileToSave().Match(words).Groups[1].Value, code);
            return [];
        }

        return
        [
            .. ByHand.Where(step => words.Contains(step.Key)).Select(step => step.Value),
            .. code.Split('\n')
                .Where(line => !LeftOut().IsMatch(line))
                .Select(line => ExitCode().Replace(line, " && exit 9 || test $$? = $1")),
        ];
    }

    [GeneratedRegex(@"(?<words>.*?)```(?<language>\w+)\n(?<code>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Section();

    [GeneratedRegex(@"is out for (\d+) ms")]
    private static partial Regex QuotedOutage();

    [GeneratedRegex("Save this as `([^`]+)`")]
    private static partial Regex FileToSave();

    /// <summary>The tool is installed already, and a server never ends. Both have tests of their own.</summary>
    [GeneratedRegex("^(dotnet |PATH=|mplsemu serve )")]
    private static partial Regex LeftOut();

    [GeneratedRegex(@" +# exits with (\d)$")]
    private static partial Regex ExitCode();
}

using System.Text.RegularExpressions;
using Emulator.Tests.Support;

namespace Emulator.Tests.Cli;

/// <summary>
/// Follows each guide as its reader would, with the commands of its own text. Each must end with 0, or with the code that its
/// comment names. Starting the program for each would take most of the time, so they run in this process, which they have alone.
/// </summary>
[Collection(nameof(WholeProcess))]
public sealed partial class GuideTests : IDisposable
{
    private static readonly string Guides = Path.Combine(Needs.Repository, "docs", "guides");

    /// <summary>What a guide asks for in words, by a phrase of that request.</summary>
    private static readonly Dictionary<string, string> ByHand = new()
    {
        ["change each link's BFD interval from 50ms to 10ms, and delete the tunnels' `include` and `exclude`"] =
            "sed -E -i.old 's/interval: 50ms/interval: 10ms/; s/, (in|ex)clude: [{][^}]*[}]//' backbone.yaml",
        ["Collect those files"] = "mkdir handed-in && cp 02-protection.yaml handed-in/student.yaml",
    };

    private readonly TempFolder clone = new();
    private readonly Screen screen = new();
    private readonly string folderBefore = Environment.CurrentDirectory;

    public static TheoryData<string> Pages { get; } =
    [.. Directory.GetFiles(Guides, "*.md").Select(file => Path.GetFileName(file))];

    public void Dispose()
    {
        Environment.CurrentDirectory = folderBefore;
        screen.Dispose();
        clone.Dispose();
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public async Task TheCommandsOfAGuideEndAsItSays(string page)
    {
        Needs.Program("bash");
        Needs.Program("jq");
        var text = File.ReadAllText(Path.Combine(Guides, page)).ReplaceLineEndings("\n");
        Directory.CreateSymbolicLink(clone["labs"], Path.Combine(Needs.Repository, "labs"));
        Environment.CurrentDirectory = clone.Root;

        var commands = Section().Matches(text).SelectMany(Commands).ToList();
        foreach (var command in commands)
        {
            var expected = ExitCode().Match(command) is { Success: true } said ? int.Parse(said.Groups[1].Value) : 0;
            var code = await RunAsync(command);
            Assert.True(code == expected, $"{command}\nended with {code}:\n{screen.Text}");
        }

        Assert.Contains(commands, command => command.StartsWith("mplsemu "));
        Assert.All(QuotedOutage().Matches(text), figure => Assert.Contains($"out for {figure.Groups[1]}ms", screen.Text));
    }

    private static IEnumerable<string> Commands(Match section)
    {
        var words = section.Groups["words"].Value.Replace('\n', ' ');
        var code = section.Groups["code"].Value;
        return section.Groups["language"].Value == "yaml"
            ? [$"cat >{FileToSave().Match(words).Groups[1]} <<'END'\n{code}END"]
            :
            [
                .. ByHand.Where(step => words.Contains(step.Key)).Select(step => step.Value),
                .. Command().Matches(code).Select(found => found.Value).Where(command => !LeftOut().IsMatch(command)),
            ];
    }

    private async Task<int> RunAsync(string command)
    {
        switch (command.Split(" #")[0].Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            case ["mplsemu", .. var arguments]:
                return await screen.MplsemuAsync(arguments);
            case ["cd", var folder]:
                Environment.CurrentDirectory = folder;
                return 0;
            default:
                var outcome = Shell.Run(
                    "bash",
                    ["-c", $"cd \"$HERE\"; PATH=$TOOL:$PATH\n{command}"],
                    environment: [("HERE", Environment.CurrentDirectory), ("TOOL", Path.GetDirectoryName(Shell.Program))]
                );

                // A command inside $(…) fails without an exit code, and jq gives null for a field that is gone.
                Assert.Empty(outcome.Error);
                Assert.DoesNotContain("null", outcome.Output);
                return outcome.ExitCode;
        }
    }

    [GeneratedRegex(@"(?<words>.*?)```(?<language>\w+)\n(?<code>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Section();

    [GeneratedRegex("^for .*?^done$|^[^\n]+", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Command();

    /// <summary>The tool is installed already, and a server never ends. Both have tests of their own.</summary>
    [GeneratedRegex("^(dotnet |PATH=|mplsemu serve )")]
    private static partial Regex LeftOut();

    [GeneratedRegex(@"# exits with (\d)$")]
    private static partial Regex ExitCode();

    [GeneratedRegex("Save this as `([^`]+)`")]
    private static partial Regex FileToSave();

    [GeneratedRegex(@"is out for (\d+) ms")]
    private static partial Regex QuotedOutage();
}

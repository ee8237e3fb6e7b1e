using System.Text.RegularExpressions;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Tests.Support;
using Emulator.Web.Lessons;

namespace Emulator.Tests.Web;

public sealed partial class LessonTests
{
    public static TheoryData<string> Lessons { get; } =
    [.. Directory.GetFiles(Path.Combine(Needs.Repository, "labs", "lessons"), "*.yaml").Select(file => Path.GetFileName(file))];

    [Theory]
    [MemberData(nameof(Lessons))]
    public void ALessonPassesAndQuotesOnlyWhatItExpects(string file)
    {
        var lab = TestLab.Load($"labs/lessons/{file}");
        var page = Page(file);
        var ranges = lab
            .Events.SelectMany(each => each.Expect)
            .Select(outage => outage.Range)
            .OfType<(TimeSpan Least, TimeSpan Most)>();
        HashSet<string> expected =
        [
            .. ranges.SelectMany(range => new[] { range.Least, range.Most }).Select(time => $"{time.TotalMilliseconds:#,0} ms"),
            .. lab.Expect is { MinSpare: { } spare } && spare == lab.Expect.MaxSpare
                ? [$"{Units.Megabits(spare):#,0} Mbit/s"]
                : Array.Empty<string>(),
        ];
        var answer = page[
            page.IndexOf("## Answer", StringComparison.Ordinal)..page.IndexOf("## Exercise", StringComparison.Ordinal)
        ];

        lab.Passes();
        Assert.Equal(
            ["Predict", "Run", "Look at", "Answer", "Exercise"],
            Heading().Matches(page).Select(found => found.Groups[1].Value)
        );
        Assert.Matches(Figure(), answer);
        Assert.All(Figure().Matches(answer), figure => Assert.Contains(figure.Value.Replace('\n', ' '), expected));
    }

    /// <summary>An exercise changes the lab, so it may miss the lab's expectations; but it is never bad input.</summary>
    [Theory]
    [MemberData(nameof(Lessons))]
    public void ItsCommandsRun(string file)
    {
        var page = Page(file);
        Assert.Contains($"mplsemu serve {file}\n", page);
        foreach (
            var command in Command()
                .Matches(page)
                .DistinctBy(found => found.Value)
                .Where(found => found.Groups[1].Value.Contains("--"))
        )
        {
            var outcome = Shell.Mplsemu(command.Groups[1].Value.Replace(file, $"labs/lessons/{file}").Split(' '));
            var isExercise = command.Index > page.IndexOf("## Exercise", StringComparison.Ordinal);
            Assert.True(outcome.ExitCode == 0 || (isExercise && outcome.ExitCode == 1), command.Value + outcome.Error);
        }
    }

    [Fact]
    public void NewCopiesALessonAndKeepsAStudentsWork()
    {
        using var folder = new TempFolder();
        Assert.Equal(Lessons.Count, Starter.All.Count(starter => starter.Number is not null));
        Assert.Contains("Sharing, and the matrix G", Shell.Mplsemu("new").Output);
        Assert.Equal(0, Shell.Mplsemu("new", "5", "--out", folder.Root).ExitCode);
        Assert.Equal(Page("05-sharing.yaml"), File.ReadAllText(folder["05-sharing.md"]));

        folder.Write("05-sharing.yaml", "mine");
        Assert.Equal(2, Shell.Mplsemu("new", "sharing", "--out", folder.Root).ExitCode);
        Assert.Equal("mine", File.ReadAllText(folder["05-sharing.yaml"]));
        Assert.Contains("'sharing'", Shell.Mplsemu("new", "shareing").Error);
    }

    [Theory]
    [InlineData("{t: 4ms}", true)]
    [InlineData("{t: [1ms, 9ms]}", true)]
    [InlineData("{t: 3ms}", false)]
    [InlineData("{t: [5ms, 9ms]}", false)]
    [InlineData("{t: down}", false)]
    public void AnEventsExpectationIsJudgedAndWritten(string expect, bool holds)
    {
        var lab = TestLab.Parse($"{TestLab.Ring}events: [{{at: 1s, fail: {{link: [B, C]}}, expect: {expect}}}]");

        Assert.Equal(holds, Emulator.Simulation.VirtualRun.Of(lab, stop: TestContext.Current.CancellationToken).Passed);
        Assert.Contains($"expect: {expect}", LabWriter.Write(lab));
    }

    [Theory]
    [InlineData("4ms")]
    [InlineData("{nobody: 4ms}")]
    [InlineData("{t: soon}")]
    [InlineData("{t: [9ms, 1ms]}")]
    public void ABadExpectationIsRefused(string expect) =>
        Assert.Throws<InputException>(() =>
            TestLab.Parse($"{TestLab.Ring}events: [{{at: 1s, fail: {{link: [B, C]}}, expect: {expect}}}]")
        );

    private static string Page(string file) =>
        File.ReadAllText(Path.Combine(Needs.Repository, "labs", "lessons", Path.ChangeExtension(file, ".md")))
            .ReplaceLineEndings("\n");

    [GeneratedRegex(@"\d[\d,.]*\s?(ms|s|Mbit/s|%)(?!\w)")]
    private static partial Regex Figure();

    [GeneratedRegex("^## (.*)", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex("mplsemu ([^`\n]*)")]
    private static partial Regex Command();
}

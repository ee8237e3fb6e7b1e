using System.Text;
using Emulator.Labs;
using Emulator.Labs.Import;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Tests.Labs.Import;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs;

public class FileFuzzTests
{
    private static readonly Dictionary<string, string> Samples = new(Formats.Triangle)
    {
        ["events"] = File.ReadAllText(Path.Combine(Needs.Repository, "labs", "first-failover.yaml"))
            .Split("name: first")[1]
            .Insert(0, "faults: [{drop: resv, from: C, nth: 2}]\nname: first"),
        ["sndlib"] =
            "NODES (\n a ( 1.5 2 )\n b ( 3 4 )\n)\nLINKS (\n l ( a b ) 10.0 0 0 0 ( )\n)\nDEMANDS (\n d ( a b ) 1 5.00 X\n)",
    };

    public static TheoryData<string> Names => [.. Samples.Keys];

    [Fact]
    public void AnEntryWithoutAKeyIsRefused() =>
        Assert.Contains(
            "This is not valid YAML: a key or a value is missing",
            Assert.Throws<InputException>(() => TestLab.Parse("links:\n  - : 2.5G}\n  - [A, B]\n")).Message
        );

    [Theory]
    [MemberData(nameof(Names))]
    public void ADamagedFileIsRefusedOrGivesALabThatCanBeWritten(string format)
    {
        var random = new Random(1);
        for (var left = Fuzz.Cases(400); left > 0; left--)
        {
            var bytes = Fuzz.Damage(Encoding.UTF8.GetBytes(Samples[format]), random);
            Lab? lab = null;
            var failure = Record.Exception(() => lab = TestLab.Parse(TextFile.Decode(bytes, new Problems("fuzz"))));
            failure = failure is InputException ? null : failure ?? Record.Exception(() => TestLab.Parse(LabWriter.Write(lab!)));

            Assert.True(
                failure is null,
                $"{failure?.GetType()}: {failure?.Message}\n{Encoding.UTF8.GetString(bytes)}\n{failure?.StackTrace}"
            );
        }
    }
}

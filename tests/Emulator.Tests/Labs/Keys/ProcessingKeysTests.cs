using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Router.Configuration;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs.Keys;

public class ProcessingKeysTests
{
    private const string Mixed = """
        links: [[A, B], [B, "c.d e"]]
        processing:
          model: queued
          profile: slow
          switch: 100us
          routers: {A: {profile: mx304, queue: 7}, "c.d e": {bfd-offload: true}}
        """;

    [Fact]
    public void ARouterOverridesTheLabAndAKeyOverridesTheProfile()
    {
        var lab = TestLab.Parse(Mixed, "processing.control=1ms");
        var (a, b) = (lab.Processing.At(lab.Network.Routers[0]), lab.Processing.At(lab.Network.Routers[1]));

        Assert.Equal(
            (1000, 100, 2000, false),
            (b.Control.TotalMicroseconds, b.Switch.TotalMicroseconds, b.Computation.TotalMicroseconds, b.BfdOffload)
        );
        Assert.Equal(b with { Switch = TimeSpan.FromMicroseconds(21.3), Queue = 7 }, a);
    }

    [Fact]
    public void TheCostsAreWrittenAndReadBack()
    {
        var lab = TestLab.Parse(Mixed);

        var again = TestLab.Parse(LabWriter.Write(lab));

        Assert.Equal(lab.Network.Routers.Select(lab.Processing.At), again.Network.Routers.Select(again.Processing.At));
    }

    [Theory]
    [InlineData("{routers: {Z: {queue: 5}}}", "no router 'Z'")]
    [InlineData("{routers: {A: {model: ideal}}}", "no key 'model'")]
    [InlineData("{routers: {A: {protection: {}}}}", "no key 'protection'")]
    [InlineData("{routers: [A]}", "must be a map")]
    [InlineData("{queue: 0}", "from 1 to")]
    [InlineData("{profile: fast}", "mx304")]
    public void BadCostsAreRefused(string processing, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => TestLab.Parse($"links: [[A, B]]\nprocessing: {processing}")).Message
        );

    [Fact]
    public void SettingsThatHaveNoEffectAreWarnedOf()
    {
        using var folder = new TempFolder();
        folder.Write("lab.yaml", TestLab.Ring);

        Assert.Contains(
            "processing.model",
            Shell.Mplsemu("validate", folder["lab.yaml"], "--set", "processing.table=hierarchical").Error
        );
        Assert.Null(TestLab.Parse(TestLab.Ring).Processing.LiveWarning);
        Assert.NotNull(TestLab.Parse(Mixed).Processing.LiveWarning);
    }

    [Fact]
    public void ImportWritesQueuedUnlessTheFileOrTheUserHasChosen()
    {
        using var folder = new TempFolder();
        folder.Write("links.csv", "source,target\nA,B\n");
        folder.Write("lab.yaml", TestLab.Ring);

        Assert.Equal(ProcessingModel.Queued, Imported(folder["links.csv"]));
        Assert.Equal(ProcessingModel.Ideal, Imported(folder["links.csv"], "--set", "processing.model=ideal"));
        Assert.Equal(ProcessingModel.Ideal, Imported(folder["lab.yaml"]));

        static ProcessingModel Imported(params string[] arguments) =>
            TestLab.Parse(Shell.Mplsemu(["import", .. arguments]).Output).Processing.Costs.Model;
    }
}

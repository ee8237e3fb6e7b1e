using Emulator.Tests.Support;
using Emulator.Web.Serving;

namespace Emulator.Tests.Web;

public class NarratorTests
{
    [Theory]
    [InlineData("P, M3", "A → W2 → M2 → Q → M4 → E2, and E2 will choose the way on to Z.")]
    [InlineData("A, W1", "will choose the way on to Z.")]
    public void AnLspIntoAHiddenDomainIsNotSaidToEndAtItsBorder(string failed, string ending)
    {
        var lab = TestLab.Parse(Course.Text("10-domains.yaml").Replace("link: [P, M3]", $"link: [{failed}]"));

        var notes = new RecordedRun(lab, TestContext.Current.CancellationToken).Recorder.Notes;

        var signalled = notes.Select(note => note.Text).Where(text => text.Contains(" signals ")).ToList();
        Assert.EndsWith("A → W1 → M1 → P → M3 → E1, and E1 will choose the way on to Z.", signalled[0]);
        Assert.EndsWith(ending, signalled[1]);
    }
}

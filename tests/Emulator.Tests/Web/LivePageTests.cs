using Emulator.Tests.Live;
using Emulator.Tests.Support;
using Emulator.Web.Serving;

namespace Emulator.Tests.Web;

[Collection(nameof(LiveLabs))]
public sealed class LivePageTests
{
    [Fact]
    public async Task CuttingALinkOfALiveLabMovesTheTunnel()
    {
        Rig.NeedsRoot();
        Needs.Program("chromium");
        var (lab, stop) = (TestLab.Parse(TestLab.Ring, Rig.SlowBfd), TestContext.Current.CancellationToken);
        await using var chromium = new Chromium();
        using var live = new LiveLab(lab, lab.Tunnels, stop);
        await using var server = await PageServer.StartAsync(live, null, 0, stop);
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.UntilRouteAsync("A → B", "B → C");

        await tab.ClickAsync("link B-C", ".link");
        await tab.UntilRouteAsync("A → D", "D → E", "E → C");
        await tab.Page.Keyboard.PressAsync(".");
        await tab.ClickAsync("Ladder");
        await tab.ClickAsync("Notify", ".rung");
        await tab.UntilTextAsync(".drawer", "10.255.0.3 (C)");
        Assert.Equal("link:B-C", Assert.Single(live.Saved.Events).Target);
    }
}

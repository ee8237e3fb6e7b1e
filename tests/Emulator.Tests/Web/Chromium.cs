using Emulator.Tests.Support;
using PuppeteerSharp;

namespace Emulator.Tests.Web;

/// <summary>One headless Chromium for all tests. It starts when the first of them asks for a tab.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private IBrowser? browser;

    internal async Task<Tab> OpenAsync(string url, int width = 1400, int height = 850)
    {
        browser ??= await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Needs.Program("chromium"),

                // The sandbox cannot start as root, and the only pages opened are ours.
                Args = ["--no-sandbox", "--disable-gpu", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\""],
                Timeout = Tab.Patience,
            }
        );
        var tab = new Tab(await browser.NewPageAsync());
        await tab.Page.SetViewportAsync(new ViewPortOptions { Width = width, Height = height });
        await tab.Page.GoToAsync(url);
        await tab.UntilAsync("document.querySelector('h1')");
        return tab;
    }

    public ValueTask DisposeAsync() => browser?.DisposeAsync() ?? ValueTask.CompletedTask;
}

[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;

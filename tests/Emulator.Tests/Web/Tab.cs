using System.Collections.Concurrent;
using System.Text.Json;
using PuppeteerSharp;

namespace Emulator.Tests.Web;

/// <summary>A tab, used as a reader would. It fails the test if the page logs an error or opens an alert.</summary>
internal sealed class Tab : IAsyncDisposable
{
    public const int Patience = 60_000;

    private readonly ConcurrentQueue<string> complaints = [];

    public Tab(IPage page)
    {
        Page = page;
        page.DefaultTimeout = Patience;
        page.Request += (_, sent) => Requests.Enqueue(sent.Request.Url);
        page.PageError += (_, error) => complaints.Enqueue(error.Message);
        page.Console += (_, logged) =>
        {
            if (logged.Message.Type is ConsoleType.Error or ConsoleType.Warning)
            {
                complaints.Enqueue(logged.Message.Text);
            }
        };
        page.Dialog += (_, opened) =>
        {
            complaints.Enqueue($"alert: {opened.Dialog.Message}");
            _ = opened.Dialog.Dismiss();
        };
    }

    public IPage Page { get; }

    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>Clicks, with the mouse, the middle of the first element whose text or label begins so.</summary>
    /// <param name="anywhere">Whether the text may come later.</param>
    public async Task ClickAsync(string text, string selector = "button", bool anywhere = false)
    {
        var find =
            $"[...document.querySelectorAll({Quote(selector)})]"
            + $".find(e => (e.getAttribute('aria-label') ?? e.textContent)"
            + $".{(anywhere ? "includes" : "startsWith")}({Quote(text)}))";
        await UntilAsync($"document.body.ariaBusy !== 'true' && {find}");
        var at = await Page.EvaluateExpressionAsync<decimal[]>(
            $$"""
            (e => {
              e.scrollIntoView({ block: 'nearest' });
              const box = e.getBoundingClientRect();
              return [box.x + box.width / 2, box.y + box.height / 2];
            })({{find}})
            """
        );
        await Page.Mouse.ClickAsync(at[0], at[1]);
    }

    public Task<string[]> TextsAsync(string selector) =>
        Page.EvaluateExpressionAsync<string[]>($"[...document.querySelectorAll({Quote(selector)})].map(e => e.textContent)");

    public async Task<string> TextAsync(string selector)
    {
        await UntilAsync($"document.querySelector({Quote(selector)})");
        return (await TextsAsync(selector))[0];
    }

    public Task UntilTextAsync(string selector, string part) =>
        UntilAsync($"document.querySelector({Quote(selector)})?.textContent.includes({Quote(part)})");

    /// <summary>Waits for the map to draw the chosen tunnel's traffic along these arcs.</summary>
    public Task UntilRouteAsync(params string[] arcs) =>
        UntilAsync(
            "[...document.querySelectorAll('.path.working')].map(e => e.ariaLabel).join()"
                + $" === {Quote(string.Join(',', arcs))}"
        );

    public Task<string?> FocusedAsync() => Page.EvaluateExpressionAsync<string?>("document.activeElement.ariaLabel");

    public async Task UntilAsync(string condition)
    {
        for (var waited = 0; !await Page.EvaluateExpressionAsync<bool>($"Boolean({condition})"); waited += 50)
        {
            Assert.True(waited < Patience, $"Never true: {condition}\n{string.Join('\n', complaints)}");
            await Task.Delay(50);
        }
    }

    /// <summary>The browser logs every refused request, even one that the page handles.</summary>
    public void ExpectComplaint(string part) => Assert.Contains(part, complaints.TryDequeue(out var first) ? first : "");

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(complaints);
    }

    private static string Quote(string text) => JsonSerializer.Serialize(text);
}

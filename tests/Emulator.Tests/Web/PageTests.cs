using System.Text.Json.Nodes;
using Emulator.Experiments;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Tests.Support;

namespace Emulator.Tests.Web;

/// <summary>The page of <c>serve</c>, in a real browser.</summary>
[Collection(nameof(Chromium))]
public sealed class PageTests(Chromium chromium)
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public async Task CuttingALinkMovesTheTunnelWithTheOutageThatRunGives()
    {
        var run = JsonNode.Parse(Shell.Mplsemu("run", Served.FirstLab, "--fail", "link:B,C", "--json").Output)!;
        await using var server = await TestLab.Load(Served.FirstLab).ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.UntilRouteAsync("A → B", "B → C");

        await tab.ClickAsync("link B-C", ".link");
        await tab.UntilRouteAsync("A → E", "E → C");
        Assert.Equal($"{run["events"]![0]!["tunnels"]![0]!["outageMs"]} ms", await tab.TextAsync(".outage strong"));

        await tab.ClickAsync("switches video", ".story button", anywhere: true);
        await tab.ClickAsync("Step back");
        await tab.UntilTextAsync(".caption", "A learns from a Notify");
        await tab.ClickAsync("Step back");
        await tab.UntilRouteAsync("A → B", "B → C");
        await tab.ClickAsync("Notify", ".message");
        await tab.UntilTextAsync(".drawer", "10.255.0.3 (C)");

        await tab.ClickAsync("Close");
        await tab.ClickAsync("Previous event");
        await tab.ClickAsync("Previous event");
        await tab.ClickAsync("G", "[role=tab]");
        await tab.ClickAsync("If link B-C fails, E → C", ".cell");
        await tab.UntilTextAsync(".behind h3", "If link B-C fails, E → C needs 100M");
        Assert.Equal(["video", "100M", "A-B, B-C"], await tab.TextsAsync(".behind td"));
    }

    [Fact]
    public async Task TheHeaderAndTheLoadsAreThoseOfTheMomentOnTheScreen()
    {
        var lab = TestLab.Parse(
            """
            defaults: {capacity: 1G}
            links: [[A, B], {ends: [A, C], capacity: 150M}, [C, B]]
            tunnels: [{from: A, to: B, bandwidth: 100M, traffic: 600M}]
            events: [{at: 1s, fail: {link: [A, B]}}, {at: 9s, fail: {link: [C, B]}}]
            """
        );
        await using var server = await lab.ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.ClickAsync("Load");
        Assert.Equal("1 of 1 tunnel protected; spare 200M (200%)", await tab.TextAsync(".subtitle"));
        Assert.Equal(["60%"], await tab.TextsAsync(".tag"));
        Assert.Single(await tab.TextsAsync(".band.filled-1"));

        await tab.ClickAsync("Next event");
        Assert.Equal("The routers are at work; link A-B is down", await tab.TextAsync(".subtitle"));
        await tab.ClickAsync("Next event");
        await tab.Page.EvaluateExpressionAsync(
            "(e => { e.stepDown(); e.dispatchEvent(new Event('input')); })(document.querySelector('[type=range]'))"
        );
        Assert.Equal("0 of 1 tunnel protected; spare 0 (0%); link A-B is down", await tab.TextAsync(".subtitle"));
        Assert.Equal(["400%"], await tab.TextsAsync(".tag.congested"));

        await tab.ClickAsync("Next event");
        await tab.ClickAsync("Next event");
        Assert.Equal("0 of 1 tunnel protected, 1 down; spare 0; 2 failures", await tab.TextAsync(".subtitle"));
        Assert.Empty(await tab.TextsAsync("line.band"));
    }

    [Fact]
    public async Task TwoSchemesStandSideBySideWithTheOutagesThatRunGives()
    {
        var lab = TestLab.Load(Served.FirstLab) with { Events = [] };
        await using var server = await lab.ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        Assert.Equal(
            [$"bypass {SchemeCatalog.Find("bypass")!.Summary}"],
            await tab.TextsAsync("[name=rival] optgroup:has([value=detour]) [value=bypass]")
        );

        await tab.Page.SelectAsync("[name=rival]", "bypass");
        await tab.UntilAsync("document.querySelector('.comparing')");
        await tab.ClickAsync("link B-C", ".link");
        await tab.UntilTextAsync(".flags", "Link B-C fails");

        var outages = ((string[])["ssr", "bypass"])
            .Select(scheme =>
                TestLab.Load(Served.FirstLab, new LabOverrides { Fail = ["link:B,C"] }, $"protection.scheme={scheme}").Passes()
            )
            .Select(run => $"{run.Events[0].Tunnels[0].Outage.TotalMilliseconds} ms")
            .ToList();
        Assert.NotEqual(outages[0], outages[1]);
        Assert.Equal(["ssr", "bypass"], await tab.TextsAsync(".stage h2"));
        Assert.Equal(outages, await tab.TextsAsync(".score div:nth-child(3) dd"));
    }

    [Fact]
    public async Task TheKeyboardAloneCutsAndRepairsALink()
    {
        await using var server = await TestLab.Load(Served.FirstLab).ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        for (var tabs = 0; await tab.FocusedAsync() != "link A-B"; tabs++)
        {
            Assert.InRange(tabs, 0, 30);
            await tab.Page.Keyboard.PressAsync("Tab");
        }

        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.UntilRouteAsync("A → E", "E → C");
        Assert.Equal("link A-B, failed", await tab.FocusedAsync());
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.UntilTextAsync(".flags", "Link A-B is repaired");
        await tab.Page.Keyboard.PressAsync("ArrowUp");
        Assert.Equal("router B", await tab.FocusedAsync());
    }

    [Fact]
    public async Task WhatIsChangedOnThePageIsInTheSavedLab()
    {
        await using var server = await TestLab.Load("labs/lessons/06-traps.yaml").ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.Page.SelectAsync("[name=scheme]", "no-sharing");
        await tab.UntilAsync("!document.querySelector('[data-key=undo]').disabled");
        await tab.ClickAsync("Add tunnel");
        await tab.Page.TypeAsync("[name=bandwidth]", "?");
        await tab.ClickAsync("Add", "dialog button");
        await tab.UntilTextAsync("dialog .warning", "'bandwidth' cannot be");
        tab.ExpectComplaint("status of 400");
        await tab.Page.EvaluateExpressionAsync("document.querySelector('[name=bandwidth]').value = '20M'");
        await tab.ClickAsync("Add", "dialog button");
        await tab.UntilAsync("!document.querySelector('dialog')");
        await tab.ClickAsync("Next event");
        await tab.ClickAsync("duct");
        await tab.UntilTextAsync(".flags", "SRLG duct fails");
        await tab.ClickAsync("Next event");
        await tab.ClickAsync("router F", ".router");
        await tab.ClickAsync("Fail router");
        await tab.UntilTextAsync(".flags", "Router F fails");

        var saved = TestLab.Parse(await tab.Page.EvaluateExpressionAsync<string>("fetch('api/lab.yaml').then(r => r.text())"));
        Assert.Equal("no-sharing", saved.Settings.Protection.Scheme);
        Assert.Equal(["tunnel:tunnel-2", "srlg:duct", "router:F"], saved.Events.Select(each => each.Target));
        saved.Passes();
    }

    [Fact]
    public async Task ThePricesOnThePageAreThePlanners()
    {
        var lab = TestLab.Load(
            "labs/networks/cost239.yaml",
            new LabOverrides { Tunnels = "random:25" },
            "protection.against=nodes"
        );
        var plan = lab.Passes().Settled.Plan;
        await using var server = await lab.ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.ClickAsync("Why?", "[role=tab]");
        foreach (var (index, placement) in plan.Placements.Index().Take(4))
        {
            await tab.Page.SelectAsync("[data-key=tunnel]", $"{index}");
            await tab.Page.EvaluateExpressionAsync("document.querySelectorAll('.more').forEach(more => more.click())");
            var shown = (await tab.TextsAsync(".panel td")).Chunk(4).Select(row => (row[0], row[3]));

            Assert.Equal(Prices(plan, placement).Order(), shown.Order());
        }
    }

    [Fact]
    public async Task AMultipathShowsItsPlanBesideItsFlows()
    {
        await using var server = await TestLab.Load("labs/lessons/08-multipaths.yaml").ForRouters(stop: Stop).ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.ClickAsync("Splits");
        await tab.ClickAsync("Next event");
        await tab.ClickAsync("Next event");
        await tab.UntilTextAsync(".members", "A → B → Z is down");
        var rows = (await tab.TextsAsync(".panel .table:first-of-type td")).Chunk(4).ToList();

        Assert.Equal(["0%", "50%", "50%"], rows.Select(row => row[1]));
        Assert.Equal("0%", rows[0][3]);
        Assert.Equal(100, rows.Sum(row => double.Parse(row[3].TrimEnd('%'))), 0.2);
    }

    [Fact]
    public async Task ARepairIsDrawnWithItsPSpaceAndQSpace()
    {
        await using var server = await TestLab.Load("labs/lessons/12-micro-loops.yaml").ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.UntilAsync("document.querySelector('.path.backup')");
        Assert.Equal("up", await tab.TextAsync(".badge"));

        await tab.ClickAsync("Why?", "[role=tab]");

        await tab.UntilTextAsync(".panel", "B reaches A, E without link B-C");
        await tab.UntilTextAsync(".panel", "C is reached without link B-C from C, D");
        await tab.UntilTextAsync(".panel", "node E, adjacency E → D");
        Assert.Equal(2, (await tab.TextsAsync("circle.p-space")).Length);
        Assert.Equal(2, (await tab.TextsAsync("circle.q-space")).Length);
    }

    [Fact]
    public async Task PacketsOnTheirWayExplainOnlyWhatTheyCan()
    {
        await using var server = await TestLab.Parse($"{TestLab.Ring}events: [{{at: 1s, fail: {{link: [B, C]}}}}]").ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.ClickAsync("Next event");
        await tab.UntilTextAsync(".outage", "already on their way to the failure");

        // The bypass round A-B leads to B, which is down too.
        await using var other = await TestLab
            .Parse(
                "links: [[A, B], [B, C], [A, D], [D, B], [D, E], [E, C]]\ndefaults: {delay: 5ms}\ntunnels: [{from: A, to: C}]\n"
                    + "events: [{at: 1s, fail: {router: B}}]",
                "protection.scheme=bypass"
            )
            .ServeAsync();
        await tab.Page.GoToAsync(other.Url);
        await tab.UntilTextAsync(".panel", "Before any failure");
        await tab.ClickAsync("Next event");
        await tab.UntilTextAsync(".outage", "The switch was not the end of the loss");
    }

    [Fact]
    public async Task BypassesAreDrawnWithTheTunnelThatTheyProtect()
    {
        await using var server = await TestLab.Load("labs/lessons/09-local-repair.yaml").ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.ClickAsync("Why?", "[role=tab]");

        Assert.Equal(
            ["A → F → G → B", "B → G → H → C", "C → H → I → D", "D → I → J → E"],
            (await tab.TextsAsync(".panel h3")).Order()
        );
        Assert.Equal(12, (await tab.TextsAsync(".path.backup")).Length);
    }

    [Fact]
    public async Task MarkupInANameOrALessonStaysText()
    {
        var lab = TestLab.Parse(
            $$"""
            name: "</title>{{Markup}}"
            routers: {"{{Markup}}": {domain: "{{Markup}}"}, B: {domain: east}, C: {domain: east} }
            links: [{ends: ["{{Markup}}", B], srlgs: ["{{Markup}}"]}, [B, C], [C, "{{Markup}}"]]
            tunnels: [{name: "</script>{{Markup}}", from: "{{Markup}}", to: B}]
            events: [{at: 1s, fail: {link: ["{{Markup}}", B]} }]
            """
        );
        await using var server = await lab.ServeAsync(
            $"# {Markup}\n![x](http://127.0.0.1:1/x) [y](javascript:alert(1))\n## Answer\n42"
        );
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.ClickAsync("Next event");
        foreach (var panel in await tab.TextsAsync("[role=tab]"))
        {
            await tab.ClickAsync(panel, "[role=tab]");
            Assert.Empty(await tab.TextsAsync("img, a"));
        }

        Assert.Contains(Markup, await tab.TextsAsync(".names text"));
        Assert.Equal(Markup, await tab.TextAsync(".lesson h2"));
        Assert.Equal("42", await tab.TextAsync(".lesson details:not([open]) p"));
        Assert.All(tab.Requests, url => Assert.StartsWith(server.Url, url));
    }

    private static IEnumerable<(string Arc, string Price)> Prices(Plan plan, Placement own)
    {
        var (network, others) = (plan.Failures.Network, new NetworkState(plan.Failures, Reservation.Shared));
        foreach (var placement in plan.Placements.Where(placement => placement != own))
        {
            var (tunnel, working, backup) = placement;
            others.AddBackup(backup!, BackupRequest.For(plan.Failures, tunnel, working!).Failures, tunnel.Bandwidth);
        }

        var request = BackupRequest.For(plan.Failures, own.Tunnel, own.Working!);
        var added = others.AddedSpare(request).ToArray();
        var forbidden = request.Failures.SelectMany(failure => plan.Failures[failure].Links).ToHashSet();
        return Enumerable
            .Range(0, network.ArcCount)
            .Where(arc => !forbidden.Contains(Arc.Link(arc)))
            .Select(arc =>
                (
                    $"{network.Routers[network.From(arc)].Name} → {network.Routers[network.To(arc)].Name}",
                    added[arc] == 0 ? "0" : Units.Bandwidth(added[arc])
                )
            );
    }
}

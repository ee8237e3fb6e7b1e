using System.Text.Json.Nodes;
using Emulator.Labs;
using Emulator.Tests.Support;

namespace Emulator.Tests.Web;

/// <summary>Drawing a lab and dropping one, in a real browser.</summary>
[Collection(nameof(Chromium))]
public sealed class EditorTests(Chromium chromium) : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task ANetworkIsDrawnCutAndSavedAndRunGivesTheSameOutage()
    {
        await using var server = await Served.ServeEmptyAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        foreach (var (x, y) in ((int, int)[])[(120, 450), (320, 250), (640, 250), (820, 480), (400, 680)])
        {
            await tab.Page.Mouse.ClickAsync(x, y);
        }

        await tab.ClickAsync("Link");
        foreach (var ends in (string[])["CD", "DE", "EA", "AB", "BC"])
        {
            await tab.DragAsync($"{ends[0]}", await tab.MiddleAsync($"router {ends[1]}", ".router"));
        }

        await tab.FillAsync("delay", "3ms");
        await tab.ClickAsync("Tunnel");
        await tab.ClickAsync("router A", ".router");
        await tab.ClickAsync("router C", ".router");
        await tab.ClickAsync("Run");
        await tab.UntilRouteAsync("A → B", "B → C");
        await tab.UntilTextAsync(".subtitle", "1 of 1 tunnel protected; spare 300M");
        await tab.ClickAsync("link B-C", ".link");
        await tab.UntilRouteAsync("A → E", "E → D", "D → C");

        var run = JsonNode.Parse(Shell.Mplsemu("run", await tab.SaveAsync(folder.Root, "untitled.yaml"), "--json").Output)!;
        var outcome = run["events"]![0]!["tunnels"]![0]!;
        Assert.Equal(5, run["settled"]!["links"]!.AsArray().Count);
        Assert.True((int)outcome["lostProbes"]! > 0);
        Assert.Equal($"{outcome["outageMs"]} ms", await tab.TextAsync(".outage strong"));
    }

    [Fact]
    public async Task ChangesFollowThroughToAllThatNamesWhatWasChanged()
    {
        await using var server = await TestLab.Load(Served.FirstLab).ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.ClickAsync("Edit");
        await tab.ClickAsync("router B", ".editor .router");
        await tab.FillAsync("name", "1");
        await tab.DragAsync("A", 500, 180);
        await tab.ClickAsync("router C", ".router");
        await tab.ClickAsync("Delete");
        await tab.UntilTextAsync(".subtitle", "4 routers, 4 links, 0 tunnels");
        await tab.ClickAsync("Undo");
        await tab.ClickAsync("router D", ".router");
        await tab.Page.Keyboard.PressAsync("Delete");
        await tab.ClickAsync("link A-E", ".link");
        await tab.FillAsync("capacity", "fast");
        await tab.UntilTextAsync(".problems", "link A-E: 'capacity' cannot be 'fast'.");
        await tab.FillAsync("capacity", "2G");
        await tab.FillAsync("srlgs", "duct, bridge");
        await tab.ClickAsync("video", ".tunnel");
        await tab.FillAsync("exclude.srlgs", "duct");
        await tab.FillAsync("max-hops", "3");

        var saved = TestLab.Parse(File.ReadAllText(await tab.SaveAsync(folder.Root, "first-failover.yaml")));
        var (network, video) = (saved.Network, Assert.Single(saved.Tunnels));
        Assert.Equal(["A", "1", "C", "E"], network.Routers.Select(router => router.Name));
        Assert.Equal(["A-1", "A-E", "1-C", "1-E", "C-E"], network.Links.Select(link => link.Name));
        Assert.Equal("A", network.Routers.MaxBy(router => router.Latitude)!.Name);
        Assert.Equal(2_000_000_000, network.Links[1].Capacity);
        Assert.Equal(["duct", "bridge"], network.Links[1].Srlgs);
        Assert.Equal([0, 1, 2], video.Path!.Routers(network));
        Assert.Equal(["duct"], video.Constraints.ExcludedSrlgs);
        Assert.Equal(3, video.Constraints.MaxHops);
        Assert.Equal(["link:1,C", "link:1,C", "link:1,C"], saved.Events.Select(each => each.Target));
        Assert.Equal(new Expectations(), saved.Expect);
    }

    [Fact]
    public async Task PathOptionsAndABackupAreTypedAsInTheFile()
    {
        var lab = TestLab.Ring.Replace("10M}", "10M, path-options: [[A, B, C], dynamic], backup: {bandwidth: 5M}}");
        await using var server = await TestLab.Parse(lab).ServeAsync();
        await using var tab = await chromium.OpenAsync(server.Url);
        await tab.ClickAsync("Edit");
        await tab.ClickAsync("t", ".editor .tunnel");
        Assert.Equal(["[[A, B, C], dynamic]", "{bandwidth: 5M}"], await tab.TextsAsync("textarea"));

        // The key that deletes a chosen tunnel must only edit the text here.
        await tab.FillAsync("backup", "{path: [A, B, C]}");
        await tab.Page.Keyboard.PressAsync("Backspace");
        await tab.UntilTextAsync(".problems", "tunnel t: 'backup'");
        await tab.FillAsync("backup", "{path: [A, B, C]}");
        await tab.FillAsync("path-options", "[A, B, C]");
        await tab.UntilTextAsync(".problems", "Each path has brackets of its own: [[A, …, C], dynamic].");
        await tab.FillAsync("path-options", "[[A, {loose: E}, C], {max-hops: 3}]");
        await tab.ClickAsync("Run");
        await tab.UntilRouteAsync("A → D", "D → E", "E → C");

        var saved = File.ReadAllText(await tab.SaveAsync(folder.Root, "test.yaml"));
        Assert.Contains("path-options: [[A, {loose: E}, {loose: C}], {max-hops: 3}], backup: {path: [A, B, C]}", saved);
    }

    [Fact]
    public async Task WhatIsDroppedIsOpenedOrRefusedWithItsLine()
    {
        await using var server = await Served.ServeEmptyAsync();
        await using var tab = await chromium.OpenAsync(server.Url);

        await tab.DropAsync(folder.Write("bad.yaml", "name: bad\nlinks: [[A, A]]"));
        await tab.UntilTextAsync("dialog", "bad.yaml:2: The link joins 'A' to itself.");
        await tab.ClickAsync("OK", "dialog button");

        await tab.DropAsync(folder.Write("links.csv", "source,target\nOslo,Bern\nBern,Riga\n"));
        await tab.UntilTextAsync(".subtitle", "3 routers, 2 links, 0 tunnels");

        var imported = TestLab.Load("labs/configurations");
        await tab.DropAsync(Path.Combine(Needs.Repository, "labs", "configurations"));
        await tab.UntilTextAsync(".subtitle", $"of {imported.Tunnels.Count} tunnels protected");
        Assert.Equal(imported.Network.Routers.Select(router => router.Name), await tab.TextsAsync(".names text"));
    }
}

using Emulator.Experiments;
using Emulator.Experiments.Judging;
using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Simulation;

namespace Emulator.Tests.Support;

/// <summary>Labs for tests, from text or from a file, run in this process.</summary>
internal static class TestLab
{
    /// <summary>The top row is the short way from A to C, and the bottom row the long one.</summary>
    public const string Ring = """
        defaults: {capacity: 100M, delay: 1ms}
        links: [[A, B], [B, C], [A, D], [D, E], [E, C]]
        tunnels: [{name: t, from: A, to: C, bandwidth: 10M}]

        """;

    /// <param name="settings">Each as for <c>--set</c>.</param>
    public static Lab Parse(string text, params string[] settings) =>
        Loader(new LabOverrides(), settings).Parse(text, new Problems("test.yaml"));

    public static Lab Load(string path, LabOverrides? overrides = null, params string[] settings) =>
        Loader(overrides ?? new LabOverrides(), settings).Load(new Problems(Path.Combine(Needs.Repository, path)));

    public static Lab Cost239(params string[] settings) =>
        Load("labs/networks/cost239.yaml", new LabOverrides { Tunnels = "full-mesh" }, settings);

    /// <summary>Asserts that no invariant and no expectation was broken.</summary>
    public static RunResult Run(string text, params string[] settings) => Parse(text, settings).Passes();

    public static RunResult Passes(this Lab lab)
    {
        var result = VirtualRun.Of(lab);
        Assert.Empty(result.Violations);
        return result;
    }

    /// <summary>A settled network, for a test that reaches into it.</summary>
    public static (LabRun Run, VirtualNetwork Network) Settled(this Lab lab)
    {
        var network = new VirtualNetwork(lab);
        var run = new LabRun(new LabSession(lab, network));
        Assert.True(run.IsSettled);
        return (run, network);
    }

    /// <summary>The routers' names run together: "ABC".</summary>
    public static string? Spell(this RunResult result, Route? route) =>
        route is null
            ? null
            : string.Concat(
                route
                    .Arcs.Select(result.Lab.Network.To)
                    .Prepend(result.Lab.Network.From(route.Arcs[0]))
                    .Select(router => result.Lab.Network.Routers[router].Name)
            );

    private static LabLoader Loader(LabOverrides overrides, string[] settings) =>
        new(SchemeCatalog.All)
        {
            Overrides = overrides with
            {
                Settings = [.. settings.Select(each => ("--set", each.Split('=')[0], each.Split('=')[1]))],
            },
        };
}

using Emulator.Labs;
using Emulator.Model;
using Emulator.Simulation;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection;

/// <summary>
/// Every shared-backup scheme before the independent checker. MPLSEMU_ALL_RUNS=1 adds the runs that take minutes.
/// </summary>
public sealed class CheckerTests
{
    // Starting Python takes longer than checking a plan.
    private const string CheckEach = """
        import runpy, sys
        main = runpy.run_path(sys.argv[1])["main"]
        for file in sys.argv[2:]:
            sys.argv[1:] = [file]
            if main():
                sys.exit(file)
        """;

    private static readonly string[] Online =
    [
        "no-sharing",
        "raft",
        "spi",
        "sr",
        "ssr",
        "random-backup",
        "min-cost",
        "combined-min-cost",
        "sbw",
        "saw",
        "scw",
        "fir",
        "kodialam",
        "xiong",
    ];

    private static readonly string[] Networks = ["polska", "nobel-eu"];
    private static readonly string[] Kinds = ["links", "nodes", "srlgs", "tight"];

    public static MatrixTheoryData<string, string> AllPlans { get; } = new(Networks, Kinds);

    /// <summary>Usually each scheme once, and each kind of lab under several schemes.</summary>
    public static TheoryData<string, string, string> Runs { get; } =
        Environment.GetEnvironmentVariable("MPLSEMU_ALL_RUNS") is null
            ? [.. Online.Select((scheme, i) => ("polska", scheme, Kinds[i % Kinds.Length]))]
            : [.. from network in Networks from scheme in Online from kind in Kinds select (network, scheme, kind)];

    [Theory]
    [MemberData(nameof(AllPlans))]
    public void Every_plan_holds(string network, string kind)
    {
        var lab = Load(network, kind);
        using var folder = new TempFolder();
        string[] schemes = [.. Online, "ssr-plus", "annealing", "optimal"];

        var files = Array.ConvertAll(schemes, scheme =>
            folder.Write(scheme, lab.Under(scheme, "orders=2", "effort=0.005", "time-limit=0").Planned().Document())
        );

        var outcome = Shell.Run(Needs.Program("python3"), ["-c", CheckEach, Needs.Shared("tools/check_plan.py"), .. files]);
        Assert.True(outcome.ExitCode == 0, outcome.Output + outcome.Error);
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void A_settled_run_holds(string network, string scheme, string kind)
    {
        var run = VirtualRun.Of(Load(network, kind).Under(scheme), stop: TestContext.Current.CancellationToken);

        Assert.Empty(run.Violations);
        Shell.CheckPlan(run.Settled.Plan.Document());
    }

    /// <summary>Every third link shares a duct with the next. Tight links have 1.3 times the mean load of SSR's plan.</summary>
    private static Lab Load(string network, string kind)
    {
        var lab = SchemeLabs.Sndlib(network, $"protection.against={(kind == "tight" ? "all" : kind)}");
        long? capacity = kind == "tight" ? (network == "polska" ? 1300 : 160) * Units.Mega : null;
        return lab with
        {
            Network = new Network(
                lab.Network.Routers,
                [
                    .. lab.Network.Links.Select(
                        (link, i) => link with { Capacity = capacity, Srlgs = i % 3 < 2 ? [$"duct-{i / 3}"] : [] }
                    ),
                ]
            ),
        };
    }
}

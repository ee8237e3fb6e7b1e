using BenchmarkDotNet.Attributes;
using Emulator.Experiments;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Protection.Recovery.EndToEnd.Backups;
using Emulator.Protection.Recovery.EndToEnd.Schemes;

namespace Emulator.Benchmarks;

/// <summary>SSR on germany50's full mesh: 50 routers and 2,450 tunnels, the size of Liu's network 8.</summary>
public class SsrBenchmarks
{
    private Lab lab = null!;
    private BackupLayout layout = null!;
    private int[] order = [];

    [GlobalSetup]
    public void Load()
    {
        lab = new LabLoader(SchemeCatalog.All) { Overrides = new LabOverrides { Tunnels = "full-mesh" } }.Load(
            new Problems(Path.Combine("..", "shared", "data", "sndlib", "germany50.txt"))
        );
        layout = new BackupLayout(new BackupProblem(new Ssr(orders: 1), lab.PlanRequest()));
        order = new int[layout.Problem.Count];
        RandomOrders.Shuffle(layout.Problem, order, new Random(1));

        // Equally cheap paths may be chosen differently, but the two must solve the same problem about as well.
        var (plain, ours) = (OneOrderOnQuikGraph(), OneOrder());
        if (Math.Abs(plain - ours) > 0.02 * ours)
        {
            throw new InvalidOperationException($"The plain version needs {plain} Mbit/s of spare capacity, and ours {ours}.");
        }
    }

    [Benchmark(Baseline = true)]
    public double OneOrderOnQuikGraph() => Units.Megabits(new PlainSsr(layout.Problem).Run(order));

    [Benchmark]
    public double OneOrder()
    {
        layout.Clear();
        layout.Settle(order);
        return layout.Score.Cost;
    }

    /// <summary>The whole plan with its working paths, on all cores.</summary>
    [Benchmark]
    public double SixtyFourOrders() => lab.Plan().Cost;
}

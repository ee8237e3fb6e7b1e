namespace Emulator.Protection.Recovery.EndToEnd.Backups;

/// <summary>Liu's random cases (section V), on all cores. The result does not depend on how many there are.</summary>
internal static class RandomOrders
{
    /// <param name="protect">Gives backups to an empty layout's flows, in the order given.</param>
    public static BackupChoice Best(
        BackupProblem problem,
        int orders,
        Action<double>? progress,
        Action<BackupLayout, int[]> protect
    )
    {
        var request = problem.Request;
        var seeder = new Random(request.Seed);
        int[] seeds = [.. Enumerable.Range(0, orders).Select(_ => seeder.Next())];
        var gate = new Lock();
        (BackupChoice? Choice, int Case) best = default;
        var taken = -1;
        var done = 0;
        var worst = 0.0;
        Parallel.For(0, Math.Min(orders, Environment.ProcessorCount), _ =>
        {
            var layout = new BackupLayout(problem);
            var order = new int[problem.Count];
            while (
                Interlocked.Increment(ref taken) is var next
                && next < orders
                && (next == 0 || !request.Stop.IsCancellationRequested)
            )
            {
                Shuffle(problem, order, new Random(seeds[next]));
                layout.Clear();
                protect(layout, order);
                var score = layout.Score;
                lock (gate)
                {
                    if (best.Choice is null || score.Beats(best.Choice.Score) || (score == best.Choice.Score && next < best.Case))
                    {
                        best = (layout.Choice(), next);
                    }

                    worst = Math.Max(worst, score.Cost);
                    done++;
                    progress?.Invoke((double)done / orders);
                }
            }
        });
        return best.Choice! with
        {
            Report = new SearchReport
            {
                Orders = done,
                WorstOrder = worst,
                Interrupted = request.Stop.IsCancellationRequested,
            },
        };
    }

    /// <summary>Fills an order with all flows: the stronger setup priority first, and at random within one.</summary>
    public static void Shuffle(BackupProblem problem, Span<int> order, Random random)
    {
        for (int flow = 0, first = 0; flow < order.Length; flow++)
        {
            order[flow] = flow;
            if (flow + 1 == order.Length || problem[flow + 1].Tunnel.SetupPriority != problem[flow].Tunnel.SetupPriority)
            {
                random.Shuffle(order[first..(flow + 1)]);
                first = flow + 1;
            }
        }
    }
}

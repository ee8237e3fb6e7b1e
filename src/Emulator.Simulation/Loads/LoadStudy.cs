using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Simulation.Sweeping;

namespace Emulator.Simulation.Loads;

/// <summary>
/// Fails elements of a settled network, each case on its own copy, and walks the tunnels' bandwidth through the tables that the
/// routers have a moment later. Pairs of failures are taken by class, as in Menth's section 4.2.
/// </summary>
internal sealed class LoadStudy(Lab lab)
{
    /// <summary>Failures that happen together, in place of all protected ones in turn.</summary>
    public IReadOnlyList<FailEvent> Only { get; init; } = [];

    /// <summary>How many pairs of each class to add, chosen at random; all of them where there are no more.</summary>
    public int Doubles { get; init; }

    /// <summary>How long the routers get to react.</summary>
    public TimeSpan After { get; init; } = TimeSpan.FromMilliseconds(250);

    /// <summary>Told how many cases are done, of how many.</summary>
    public Action<int, int>? Progress { get; init; }

    public LoadResult Run(CancellationToken stop = default)
    {
        var start = new LabSession(lab, new VirtualNetwork(lab)) { Stop = stop };
        if (start.Settle() is { } moving)
        {
            return new LoadResult(lab, [], []) { Unsettled = moving };
        }

        var network = lab.Network;
        List<(LoadClass, FailEvent[])> singles =
            Only.Count > 0
                ? [(LoadClass.Chosen, [.. Only])]
                : [.. lab.Failures().Failures.Select(failure => (LoadClass.Single, new[] { Fail(failure) }))];
        singles.Insert(0, (LoadClass.None, []));
        var doubles = Pairs();
        double[] given =
        [
            .. Enumerable.Range(0, network.ArcCount).Select(arc => network.CapacityOf(arc) ?? double.PositiveInfinity),
        ];
        var done = 0;
        var first = Play(singles, given);

        // A link without a capacity gets just what the protected failures need, like those of the paper's study.
        double[] tight =
        [
            .. given.Select((capacity, arc) => double.IsFinite(capacity) ? capacity : first.Max(each => each.Loads[arc])),
        ];
        return new LoadResult(lab, [.. first, .. Play(doubles, tight)], given);

        LoadCase[] Play(List<(LoadClass Class, FailEvent[] Failures)> cases, double[] capacities)
        {
            var results = new LoadCase[cases.Count];
            var options = new ParallelOptions { CancellationToken = stop, MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.For(0, cases.Count, options, index =>
            {
                var (session, (kind, failures)) = (DeepCopy.Of(start), cases[index]);
                Array.ForEach(failures, session.Apply);
                session.RunUntil(session.Network.Now + After);
                var walk = new TableWalk(session);
                results[index] = new LoadCase(
                    kind,
                    [.. failures.Select(failure => failure.Target)],
                    walk.Traffic.Offered,
                    walk.Loss(capacities),
                    [.. Enumerable.Range(0, network.ArcCount).Where(arc => walk.Traffic.Exceeds(arc, capacities[arc]))]
                );
                Progress?.Invoke(Interlocked.Increment(ref done), singles.Count + doubles.Count);
            });
            return results;
        }
    }

    private FailEvent Fail(Failure failure) => new(TimeSpan.Zero, Targets.Of(failure, lab.Network), failure, Silent: false);

    private List<(LoadClass, FailEvent[])> Pairs()
    {
        FailEvent[] elements = Doubles == 0 ? [] : [.. new FailureSet(lab.Network, Against.Nodes).Failures.Select(Fail)];
        var links = lab.Network.Links.Count;
        var random = new Random(lab.Seed);
        var pairs =
            from first in Enumerable.Range(0, elements.Length)
            from second in Enumerable.Range(first + 1, elements.Length - first - 1)
            group (first, second) by second < links ? LoadClass.LinkLink
            : first < links ? LoadClass.LinkRouter
            : LoadClass.RouterRouter;
        return
        [
            .. pairs.SelectMany(same =>
                same.OrderBy(_ => random.Next())
                    .Take(Doubles)
                    .Order()
                    .Select(pair => (same.Key, new[] { elements[pair.first], elements[pair.second] }))
            ),
        ];
    }
}

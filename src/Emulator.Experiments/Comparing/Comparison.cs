using System.Diagnostics;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Optimization;
using Emulator.Optimization.SpareCapacity;
using Emulator.Protection;

namespace Emulator.Experiments.Comparing;

/// <param name="Skipped">The schemes that an interruption left without a plan.</param>
internal sealed record ComparisonResult(Lab Lab, IReadOnlyList<ComparedScheme> Rows, IReadOnlyList<string> Skipped,
    bool Interrupted);

/// <summary>Plans one lab with several schemes, one after another so that their times can be compared.</summary>
internal sealed class Comparison
{
    private static readonly string[] Usual = ["no-sharing", "raft", "spi", "sr", "ssr", "ssr-plus"];

    private readonly Lab lab;
    private readonly List<IScheme> schemes;

    /// <param name="asked">Names, or <c>all</c>; none for the usual ones and the lab's own.</param>
    /// <param name="problems">Blames whoever gave the names.</param>
    public Comparison(Lab lab, IReadOnlyList<string> asked, Problems problems)
    {
        this.lab = lab;
        var known = SchemeCatalog.All.Select(entry => entry.Name).ToList();
        var names = (asked.Count == 0 ? [.. Usual, lab.Settings.Protection.Scheme] : asked)
            .SelectMany(name => name.ToLowerInvariant() is not "all" and var one ? [one] : known).Distinct().ToList();
        names.Except(known).ToList()
            .ForEach(name => problems.Error(0, $"There is no scheme '{name}'.", Spelling.Suggest(name, known)));
        var entries = names.Select(SchemeCatalog.Find).OfType<SchemeEntry>().ToList();
        var options = new SchemeOptions(lab.Settings.Protection.Options);
        foreach (var entry in entries)
        {
            foreach (var option in entry.Options.Where(option => !option.Accepts(options.Word(option))))
            {
                problems.Error(0, $"For {entry.Name}, '{option.Name}' cannot be '{options.Word(option)}'.",
                    $"Write {option.Expects}.");
            }
        }

        problems.ThrowIfAny();
        schemes = entries.ConvertAll(entry => entry.Create(options));
    }

    /// <summary>For each distinct set of working paths; zero leaves the bound out.</summary>
    public TimeSpan BoundLimit { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>When stopped, the scheme at work gives its best so far, and the rest are skipped.</summary>
    /// <param name="progress">Hears what is being computed, and what share of the whole is done.</param>
    public ComparisonResult Run(Action<string, double> progress, CancellationToken stop)
    {
        List<ComparedScheme> rows = [];
        foreach (var (index, scheme) in schemes.Index().TakeWhile(_ => !stop.IsCancellationRequested))
        {
            void Report(double share) => progress(scheme.Name, (index + share) / (schemes.Count + 1));
            Report(0);
            var clock = Stopwatch.StartNew();
            try
            {
                rows.Add(new ComparedScheme(scheme.Plan(lab.PlanRequest(stop) with { Progress = Report }), clock.Elapsed));
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                break;
            }
        }

        progress("LP bound", (double)schemes.Count / (schemes.Count + 1));
        return new ComparisonResult(lab, WithBounds(rows, stop), [.. schemes.Skip(rows.Count).Select(scheme => scheme.Name)],
            stop.IsCancellationRequested);
    }

    private static bool AsksTheSame(Plan one, Plan other) => one.Placements.Zip(other.Placements)
        .All(pair => pair.First.Working == pair.Second.Working && pair.First.Backup is null == pair.Second.Backup is null);

    private List<ComparedScheme> WithBounds(List<ComparedScheme> rows, CancellationToken stop)
    {
        List<(Plan Plan, LowerBound? Bound)> solved = [];

        // The cheapest plan is the best start.
        foreach (var plan in rows.Select(row => row.Plan).OrderBy(plan => plan.Cost))
        {
            if (BoundLimit > TimeSpan.Zero && !stop.IsCancellationRequested && !solved.Any(each => AsksTheSame(each.Plan, plan)))
            {
                solved.Add((plan, SpareBound.Of(plan, BoundLimit, stop)));
            }
        }

        return rows.ConvertAll(row => row with { Bound = solved.Find(each => AsksTheSame(each.Plan, row.Plan)).Bound });
    }
}

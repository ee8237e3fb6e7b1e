using System.Collections.Concurrent;
using Emulator.Labs;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Experiments.Studies;

/// <summary>
/// Requests arriving and leaving, with no packets: every scheme at every load, on the same requests for each seed.
/// </summary>
internal sealed class Study
{
    private readonly Lab lab;
    private readonly Requests requests;
    private readonly (string Label, IScheme Scheme)[] schemes;
    private readonly Measure[] measures;
    private readonly int[] loads;

    /// <param name="source">The file to blame for bad input.</param>
    public Study(Lab lab, string source)
    {
        this.lab = lab;
        requests = new Requests(lab, source);
        loads = [.. lab.Study.Loads.Distinct().Order()];
        schemes =
        [
            .. lab
                .Study.Schemes.DefaultIfEmpty(lab.Settings.Protection.Scheme)
                .Distinct()
                .Select(label => (label, Create(label))),
        ];
        measures =
        [
            .. lab
                .Study.Measures.Distinct()
                .Select(name =>
                    Measure.All.FirstOrDefault(measure => measure.Name == name)
                    ?? throw new InputException(
                        "study.measures",
                        $"There is no measure '{name}'.",
                        Spelling.Suggest(name, Measure.All.Select(measure => measure.Name))
                    )
                ),
        ];
        if (schemes.FirstOrDefault(studied => !studied.Scheme.PlacesOnArrival).Label is { } label)
        {
            throw new InputException(source, StudyKeys.Unsuited(label).Cause, StudyKeys.Unsuited(label).Fix);
        }
    }

    /// <summary>
    /// When stopped, it returns what was finished. Seeds are taken in turn, so all schemes have got about equally far.
    /// </summary>
    /// <param name="progress">Hears, on any thread, what share is done.</param>
    public StudyResult Run(Action<double>? progress = null, CancellationToken stop = default)
    {
        var failures = lab.Failures();
        var settings = lab.Study;
        ConcurrentDictionary<(string Scheme, int Load, int Run), double?[]> done = [];

        // The first draws of generators with neighbouring seeds are alike, so the runs' seeds are drawn too.
        var seeder = new Random(lab.Seed);
        int[] seeds = [.. Enumerable.Range(0, settings.Seeds).Select(_ => seeder.Next())];
        var jobs =
            from run in Enumerable.Range(0, settings.Seeds)
            from studied in schemes
            from erlangs in settings.Arrivals == ArrivalProcess.Poisson ? loads : [0]
            select (run, studied.Label, studied.Scheme, erlangs);
        var total = settings.Seeds * schemes.Length * loads.Length;
        try
        {
            var parallel = new ParallelOptions { CancellationToken = stop, MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.ForEach(Partitioner.Create(jobs, EnumerablePartitionerOptions.NoBuffering), parallel, job =>
            {
                var run = new StudyRun(StudiedNetwork.For(job.Scheme.Seeded(seeds[job.run]), failures), measures, stop);
                var drawn = requests.Draw(seeds[job.run]);
                foreach (
                    var (load, values) in settings.Arrivals == ArrivalProcess.Poisson
                        ? [(job.erlangs, run.Poisson(drawn, job.erlangs, settings.Requests))]
                        : run.Incremental(drawn, loads)
                )
                {
                    done[(job.Label, load, job.run)] = values;
                    progress?.Invoke((double)done.Count / total);
                }
            });
        }
        catch (OperationCanceledException) when (!done.IsEmpty)
        {
            progress?.Invoke((double)done.Count / total);
        }

        var points =
            from studied in schemes
            from load in loads
            let runs = Enumerable.Range(0, settings.Seeds).Select(run => done.GetValueOrDefault((studied.Label, load, run)))
            select new StudyPoint(studied.Label, load, [.. runs]);
        return new StudyResult(lab, measures, [.. points.Where(point => point.Finished > 0)], Interrupted: done.Count < total);
    }

    private IScheme Create(string label)
    {
        var (name, own) = StudySettings.Split(label);
        var options = new Dictionary<string, string>(lab.Settings.Protection.Options);
        foreach (var (key, value) in own)
        {
            options[key] = value;
        }

        return SchemeCatalog.Find(name)!.Create(new SchemeOptions(options));
    }
}

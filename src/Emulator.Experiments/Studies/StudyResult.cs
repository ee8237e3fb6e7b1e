using Emulator.Labs;

namespace Emulator.Experiments.Studies;

/// <summary>One scheme at one load.</summary>
/// <param name="Runs">By seed and then by measure; null for a run that was not finished.</param>
internal sealed record StudyPoint(string Scheme, int Load, IReadOnlyList<double?[]?> Runs)
{
    public int Finished => Runs.Count(run => run is not null);

    public IEnumerable<double?> Samples(int measure) => Runs.Select(run => run?[measure]);

    public Estimate? this[int measure] => Estimate.Of(Samples(measure));
}

/// <param name="Points">By scheme, and then by load.</param>
internal sealed record StudyResult(Lab Lab, IReadOnlyList<Measure> Measures, IReadOnlyList<StudyPoint> Points, bool Interrupted)
{
    public string LoadLabel => Lab.Study.Arrivals == ArrivalProcess.Poisson ? "Offered load (erlangs)" : "Requests offered";

    /// <summary>
    /// A point less the first scheme's at that load, seed by seed. Both met the same requests, so this interval is much narrower
    /// than theirs, and it is the one that says whether two schemes differ.
    /// </summary>
    public Estimate? VersusFirst(StudyPoint point, int measure) =>
        Points.FirstOrDefault(other => other.Scheme == Points[0].Scheme && other.Load == point.Load) is { } first
        && first != point
            ? Estimate.Of(point.Samples(measure).Zip(first.Samples(measure), (own, other) => own - other))
            : null;
}

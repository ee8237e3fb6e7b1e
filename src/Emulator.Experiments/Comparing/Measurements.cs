using Emulator.Experiments.Results;
using Emulator.Model;
using Emulator.Router.Inspection;

namespace Emulator.Experiments.Comparing;

/// <summary>What a sweep shows of a scheme besides its outages, in figures that do not depend on how long each case ran.</summary>
/// <param name="sweep">It has at least one case.</param>
internal sealed class Measurements(SweepResult sweep)
{
    /// <summary>In the worst failure, to outages and congestion that came to an end.</summary>
    public double LostMegabits =>
        sweep.Cases.Max(each =>
            each.Hit.Where(tunnel => tunnel.Restored).Sum(tunnel => tunnel.LostBits)
            + each.Outcome.Congestion.Where(arc => arc.LastingLoss == 0).Sum(arc => arc.LostBits)
        ) / Units.Mega;

    /// <summary>The Mbit/s that go on being lost after the worst failure.</summary>
    public double LastingLoss => sweep.Cases.Max(each => each.LastingLoss) / Units.Mega;

    /// <summary>The failures after which an arc was offered more than its capacity.</summary>
    public int CongestingFailures => sweep.Cases.Count(each => each.Outcome.Congestion.Count > 0);

    public int LoopingFailures => sweep.Cases.Count(each => each.Outcome.Loops.Count > 0);

    /// <summary>Of OSPF and RSVP in the whole network, for the mean failure.</summary>
    public double ControlKilobytes => sweep.Cases.Average(each => each.ControlBytes) / 1000;

    public double LspsPerRouter => PerRouter(router => router.Lsps.Count);

    public double LabelsPerRouter => PerRouter(router => router.Labels.Count);

    public double LsasPerRouter => PerRouter(router => router.Database.Count);

    public bool IsReliable => sweep.AsRun.Findings.IsReliable;

    private double PerRouter(Func<RouterSnapshot, int> count) =>
        sweep.Baseline.Settled.Routers.OfType<RouterSnapshot>().Average(count);
}

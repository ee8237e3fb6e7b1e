using Emulator.Model;

namespace Emulator.Protection.Recovery.IpReroute;

/// <summary>
/// Link weights for Menth's optSSP and optECMP, by threshold accepting: one or two weights change at a time, and a change stays
/// unless it is worse by more than a threshold that falls to nothing.
/// </summary>
internal static class WeightSearch
{
    private const int Heaviest = 10;
    private const double Work = 1e9;
    private const int FewestSteps = 50;
    private const int MostSteps = 6000;
    private const double FirstThreshold = 0.01;

    /// <summary>By arc, with both directions of a link changed together. They are never worse than the given ones.</summary>
    public static int[] Best(PlanRequest request, int[] given, bool equalCost, Goal goal, double effort)
    {
        int[] weights = [.. given];
        var loads = new IgpLoads(request, weights, equalCost);
        var random = new Random(request.Seed);
        var (best, least) = (given, goal.Score(loads.Compute().Peaks()));

        // In mid-range a weight can move either way.
        var largest = given.Max();
        var isUniform = given.All(weight => weight == largest);
        Array.ConvertAll(given, weight => isUniform ? Heaviest / 2 : Math.Max(1, weight * Heaviest / largest)).CopyTo(weights, 0);
        var current = Smooth(goal, loads.Compute().Peaks());
        var steps = (int)(effort * Math.Clamp(Work / loads.Work, FewestSteps, MostSteps));
        for (var step = 1; step <= steps && !request.Stop.IsCancellationRequested; step++)
        {
            int[] before = [.. weights];
            for (var changes = random.Next(1, 3); changes > 0; changes--)
            {
                var link = random.Next(weights.Length / 2);
                var change = random.Next(1, 3) * (random.Next(2) == 0 ? -1 : 1);
                foreach (var arc in new[] { Arc.Of(link, 0), Arc.Of(link, 1) })
                {
                    weights[arc] = Math.Clamp(weights[arc] + change, 1, Heaviest);
                }
            }

            var peaks = loads.Compute().Peaks();
            if (goal.Score(peaks) is var score && score.CompareTo(least) < 0)
            {
                (best, least) = ([.. weights], score);
            }

            var done = (double)step / steps;
            if (
                Smooth(goal, peaks) is var cost
                && cost <= current * (1 + (FirstThreshold * (1 - done) * steps / MostSteps / effort))
            )
            {
                current = cost;
            }
            else
            {
                before.CopyTo(weights, 0);
            }

            request.Progress?.Invoke(done);
        }

        return best;
    }

    /// <summary>A high norm in place of the maximum, which most single changes leave as it is.</summary>
    private static double Smooth(Goal goal, long[] peaks) =>
        goal.IsUtilisation
            ? Math.Pow(peaks.Select((peak, arc) => Math.Pow(peak / goal.Capacities[arc], 12)).Sum(), 1.0 / 12)
            : goal.Score(peaks).Capacity * Math.Max(1, goal.IsLimited ? goal.Utilisation(peaks) : 1);
}

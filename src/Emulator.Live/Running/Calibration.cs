using Emulator.Experiments;
using Emulator.Experiments.Judging;
using Emulator.Experiments.Outcomes;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Simulation;

namespace Emulator.Live.Running;

/// <summary>What a live ring did with so many tunnels. Each time is the median of the failures that counted.</summary>
/// <param name="Outage">Of the tunnel that was out longest.</param>
/// <param name="Control">From one router's sending a Notify until the next had acted on it, less the link's delay.</param>
/// <param name="Computation">Between two LSPs that the head-end signalled in a row.</param>
/// <param name="Caveats">Empty unless every failure was disturbed. Otherwise, only the others count.</param>
internal sealed record RingMeasurement(
    int Tunnels,
    TimeSpan Outage,
    TimeSpan Control,
    TimeSpan Computation,
    IReadOnlyList<Caveat> Caveats
);

/// <summary>
/// Measures this machine's daemon on a ring, and finds the costs under which virtual time loses as much. Two of them are fitted,
/// to the smallest and the largest ring; the one between them checks the fit.
/// </summary>
internal static class Calibration
{
    public static readonly int[] Sizes = [10, 100, 1000];

    private const int Failures = 5;
    private const int Corrections = 3;

    /// <summary>All tunnels run A-B-C, and B-C fails.</summary>
    public static Lab Ring(int tunnels) =>
        new LabLoader(SchemeCatalog.All).Parse(
            $$"""
            name: calibration
            defaults: {delay: 1ms}
            links: [[A, B], [B, C], {ends: [C, D], metric: 2}, {ends: [D, A], metric: 2}]
            tunnels: [{{string.Join(
                ", ",
                Enumerable.Range(1, tunnels).Select(number => $"{{name: t{number}, from: A, to: C}}")
            )}}]
            protection: {wait-to-restore: 100ms}
            flooding: {fmt-interval: 100ms}
            probes: {interval: 250us, sample: 2}
            events: [{at: 300ms, fail: {link: [B, C]} }]
            """,
            new Problems("calibrate")
        );

    public static RingMeasurement Measure(int tunnels, CancellationToken stop)
    {
        var lab = Ring(tunnels);
        var fail = (FailEvent)lab.Events[0];
        using var network = new LiveNetwork(lab);
        Daemon.Linux.Urgency.FavourProcess();
        var session = new LabSession(lab, network) { Stop = stop };
        List<TimeSpan> signalled = [];
        session.Heard += (at, _, heard) => signalled.AddRange(heard is LspSignalled ? [at] : []);
        var run = new LabRun(session);
        for (var round = 0; round < Failures && run.IsSettled; round++)
        {
            run.Play([fail with { At = session.Elapsed + fail.At }]);
            run.Play([new RepairEvent(session.Elapsed + fail.At, fail.Target, fail.Failure)]);
            session.Settle();
        }

        var failures = session
            .Applied.Zip(run.Conclude().Events, (applied, outcome) => (applied.At, Outcome: outcome))
            .Chunk(2)
            .Select(pair =>
                (
                    pair[0].Outcome.Tunnels,
                    Caveats: network.Caveats(pair).Concat(session.Prober.Pauses.Caveats(pair[..1])).ToList()
                )
            )
            .Where(failure => failure.Tunnels.Count > 0 && failure.Tunnels.All(tunnel => tunnel.Restored))
            .ToList();
        if (failures.Count == 0)
        {
            throw new MachineException(
                $"A live ring with {tunnels:N0} tunnels did not settle or recover. Try again on a quieter machine."
            );
        }

        var counted = failures.FindAll(failure => failure.Caveats is []) is [_, ..] undisturbed ? undisturbed : failures;
        return new RingMeasurement(
            tunnels,
            Median(counted.Select(failure => failure.Tunnels.Max(tunnel => tunnel.Outage))),
            Median(
                counted.Select(failure => failure.Tunnels.Min(tunnel => tunnel.Notify) - lab.Network.Links[0].Delay ?? default)
            ),
            Median(signalled.Zip(signalled.Skip(1), (first, second) => second - first)),
            Caveat.GravestOfEachCause(counted.SelectMany(failure => failure.Caveats))
        );
    }

    /// <summary>The ring's worst outage in virtual time.</summary>
    public static TimeSpan Predict(int tunnels, ProcessingSettings processing, CancellationToken stop) =>
        VirtualRun.Of(Ring(tunnels) with { Processing = processing }, stop: stop).Events[0].Tunnels.Max(tunnel => tunnel.Outage);

    /// <summary>An outage grows with <c>carrier</c> one for one, and with <c>switch</c> once for each tunnel.</summary>
    public static ProcessingSettings Fit(RingMeasurement few, RingMeasurement many, CancellationToken stop)
    {
        // Were a frame to cost more than the switches that its Notify causes, it would set the slope, and no switch could fit.
        const int fewestLspsInNotify = 20;
        var slope = Cost((many.Outage - few.Outage) / (many.Tunnels - few.Tunnels));
        var processing = new ProcessingSettings
        {
            Costs = new ProcessingCosts
            {
                Model = ProcessingModel.Queued,
                Control = Cost(few.Control < fewestLspsInNotify * slope ? few.Control : fewestLspsInNotify * slope),
                Switch = slope,
                Computation = Cost(many.Computation),
            },
        };
        for (var round = 0; round < Corrections; round++)
        {
            var shortOfFew = few.Outage - Predict(few.Tunnels, processing, stop);
            var shortOfMany = many.Outage - Predict(many.Tunnels, processing, stop);
            var carrier = Cost(processing.Carrier + shortOfFew);
            var rest = shortOfMany - (carrier - processing.Carrier);
            processing = processing with
            {
                Carrier = carrier,
                Costs = processing.Costs with { Switch = Cost(processing.Costs.Switch + (rest / many.Tunnels)) },
            };
        }

        return processing;
    }

    /// <summary>Within what a lab file takes, and never nothing.</summary>
    private static TimeSpan Cost(TimeSpan time) => new(Math.Clamp(time.Ticks, 1, TimeSpan.TicksPerSecond));

    private static TimeSpan Median(IEnumerable<TimeSpan> times) =>
        times.Order().ToList() is [_, ..] sorted ? sorted[sorted.Count / 2] : default;
}

using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;

namespace Emulator.Simulation.Flows;

/// <summary>
/// Measures how one tunnel spreads many flows: on the settled network, and again once it has come to rest after each event.
/// </summary>
internal sealed class FlowStudy
{
    /// <summary>The flows that go on sending, once a probe interval, while the network reacts to an event.</summary>
    private const int MostWatched = 200;
    private const int PacketsPerFlow = 3;
    private const int FlowsPerBurst = 1000;

    /// <summary>Of the Pareto distribution that heavy-tailed sizes have: a finite mean, and no finite variance.</summary>
    private const double Shape = 1.2;

    private readonly LabSession session;
    private readonly LabTunnel tunnel;
    private readonly FlowGenerator generator;
    private readonly double[] sizes;
    private Route?[]? before;

    private FlowStudy(LabSession session, VirtualNetwork network, LabTunnel tunnel, int flows)
    {
        var random = new Random(session.Lab.Seed);
        this.session = session;
        this.tunnel = tunnel;
        generator = new FlowGenerator(session, network, tunnel, flows, random);
        sizes = [.. Enumerable.Range(0, flows).Select(_ => Math.Pow(1 - random.NextDouble(), -1 / Shape))];
    }

    /// <param name="name">A tunnel of the lab; null for the one whose traffic is on most links.</param>
    public static FlowResult Run(Lab lab, string? name, int flows, CancellationToken stop = default)
    {
        var network = new VirtualNetwork(lab);
        var session = new LabSession(lab, network) { Stop = stop };
        var moving = session.Settle();
        var tunnel = session
            .Tunnels.Where(each => (name ?? each.Tunnel.Name) == each.Tunnel.Name)
            .MaxBy(each => each.Route?.Hops ?? 0)!;
        var study = new FlowStudy(session, network, tunnel, flows);
        List<FlowPhase> phases = moving is null ? [study.Measure("settled")] : [];
        session.BeginProbing();
        foreach (var labEvent in lab.Events.TakeWhile(_ => moving is null))
        {
            (moving, var transition) = study.Play(labEvent);
            phases.Add(study.Measure($"{labEvent.Kind} {labEvent.Target}") with { Transition = transition });
        }

        return new FlowResult(lab, tunnel.Tunnel, flows, phases) { Unsettled = moving };
    }

    private (string? Moving, FlowTransition) Play(LabEvent labEvent)
    {
        var watched = Math.Min(MostWatched, generator.Count);
        generator.Reset();
        session.Ticked += SendAll;
        session.RunUntil(session.Network.Now + session.Prober.Timeout);
        session.Apply(labEvent);
        var moving = session.Settle();
        session.Ticked -= SendAll;
        session.RunUntil(session.Network.Now + session.Prober.Timeout);
        return (moving, new FlowTransition(watched, generator.Lossy, generator.Reordered));

        void SendAll()
        {
            for (var flow = 0; flow < watched; flow++)
            {
                generator.Send(flow);
            }
        }
    }

    /// <summary>A flow's packets leave back to back, so that any difference in their paths' delays would reorder them.</summary>
    private FlowPhase Measure(string name)
    {
        generator.Reset();
        for (var packet = 0; packet < generator.Count * PacketsPerFlow; packet++)
        {
            generator.Send(packet / PacketsPerFlow);
            if (packet % (FlowsPerBurst * PacketsPerFlow) == 0)
            {
                session.RunUntil(session.Network.Now + TimeSpan.FromMilliseconds(1));
            }
        }

        session.RunUntil(session.Network.Now + session.Prober.Timeout);
        var routes = generator.Routes();
        var taken = routes.Zip(sizes).Where(flow => flow.First is not null).ToLookup(flow => flow.First!, flow => flow.Second);
        var total = sizes.Sum();
        var phase = new FlowPhase(
            name,
            [
                .. Planned(taken.Select(same => same.Key))
                    .Select(path => new PathShare(
                        path.Route,
                        path.Share,
                        (double)taken[path.Route].Count() / routes.Length,
                        taken[path.Route].Sum() / total
                    )),
            ],
            generator.Lossy,
            generator.Reordered
        )
        {
            Moved = before?.Zip(routes).Count(flow => flow.First != flow.Second),
            LeastMoved = before is null ? null : Surplus(before, routes),
        };
        before = routes;
        return phase;
    }

    /// <summary>The flows that have to move for the routes to go from their old numbers of flows to their new ones.</summary>
    private static int Surplus(Route?[] old, Route?[] now)
    {
        var counts = now.ToLookup(route => route);
        return old.GroupBy(route => route).Sum(same => Math.Max(0, same.Count() - counts[same.Key].Count()));
    }

    /// <summary>All routes that are planned or were taken.</summary>
    private IEnumerable<(Route Route, double Share)> Planned(IEnumerable<Route> taken)
    {
        var snapshot = NetworkSnapshot.Of(session);
        var placement = snapshot.Plan.Placements.FirstOrDefault(each => each.Tunnel.Name == tunnel.Tunnel.Name);
        var head = snapshot.Routers[tunnel.Tunnel.From]?.Tunnels.FirstOrDefault(each => each.Id == tunnel.Id);
        if (head is { IsRouted: true })
        {
            var walk = new TableWalk(session, snapshot.Routers);
            return taken.Select(route => (route, walk.ShareOf(route))).OrderByDescending(path => path.Item2);
        }

        List<(Route Route, double Share)> planned = placement is null
            ? []
            :
            [
                .. FamilyAnalysis
                    .Of(snapshot.Plan.SchemeOf(placement))
                    .ExpectedShares(new RestingNetwork(session, snapshot), placement),
            ];
        return planned.Concat(taken.Except(planned.Select(path => path.Route)).Select(route => (route, 0.0)));
    }
}

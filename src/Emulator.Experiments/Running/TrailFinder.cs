using Emulator.Experiments.Loads;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Inspection;
using Emulator.Router.Tunnels;
using Emulator.Wire.Mpls;

namespace Emulator.Experiments.Running;

/// <summary>Follows tunnels through the routers' bucket, label and routing tables, over the arcs that were up when it was made.</summary>
/// <param name="tables">By router; null for one that is down.</param>
internal sealed class TrailFinder(LabSession session, IReadOnlyList<IForwardingTables?> tables)
{
    private const int Ttl = byte.MaxValue;

    private readonly Network network = session.Lab.Network;
    private readonly SchemeSet schemes = session.Lab.Schemes();
    private readonly bool[] isUp =
    [
        .. Enumerable.Range(0, session.Lab.Network.ArcCount).Select(arc => session.Faults.Condition(arc) == ArcCondition.Up),
    ];

    // The state of one search, kept so that its memory is used again.
    private readonly Dictionary<(int Router, LabelList? Labels), int> places = [];
    private readonly List<(int Place, int Router, LabelList? Labels)> path = [];
    private readonly List<Step> pending = [];
    private readonly List<Step> steps = [];
    private readonly List<int> arrivals = [];
    private readonly List<int[]> loops = [];
    private readonly List<(int Router, TableEntry Entry)> entries = [];
    private int tail;
    private bool isRouted;

    public Trail Find(LabTunnel tunnel)
    {
        var head = tunnel.Tunnel.From;
        if (tunnel.IsRemoved || tables[head] is not { } table)
        {
            return Trail.None;
        }

        places.Clear();
        steps.Clear();
        arrivals.Clear();
        loops.Clear();
        entries.Clear();
        entries.Add((head, TableEntry.Entrance(tunnel.Id)));
        tail = tunnel.Tunnel.To;
        (isRouted, var exits) = table.Entrance(tunnel.Id);
        if (isRouted)
        {
            Go(0, head, null, null, 1);
        }
        else
        {
            Spread(0, head, exits, beneath: null);
        }

        var hasLsps = schemes.Of(tunnel.Tunnel)[^1].Family.SignalsLsps;
        Finish(0);
        steps.Reverse();
        return new Trail(places.Count + 1, [.. steps], [.. arrivals])
        {
            Loops = loops.ToArray(),
            Entries = entries.ToArray(),
            IsRouted = isRouted || !hasLsps,
            IsSplit = hasLsps && exits.Count > 1,
        };
    }

    /// <summary>A next hop that asked for penultimate-hop popping gets no label.</summary>
    private static LabelList? Push(int? label, LabelList? beneath) =>
        label is { } top and not LabelEntry.ImplicitNull ? new LabelList(top, beneath) : beneath;

    /// <summary>Whether traffic has come round to the same label, and has only gained labels on the way.</summary>
    private static bool Repeats(LabelList? earlier, LabelList? now)
    {
        for (var rest = earlier?.Top == now?.Top ? now?.Beneath : null; rest is not null; rest = rest.Beneath)
        {
            if (ReferenceEquals(rest.Beneath, earlier?.Beneath))
            {
                return true;
            }
        }

        return false;
    }

    private void Spread(int from, int router, IReadOnlyList<ExitSnapshot> exits, LabelList? beneath)
    {
        foreach (var exit in exits)
        {
            Send(
                from,
                router,
                exit.Port,
                exit.Labels.Reverse().Aggregate(beneath, (rest, label) => Push(label, rest)),
                exit.Share
            );
        }
    }

    /// <summary>Where on the way here the traffic was in the same place; -1 if nowhere.</summary>
    private int Entered(int router, LabelList? labels)
    {
        for (var i = 0; i < path.Count; i++)
        {
            if (path[i].Router == router && (path[i].Labels == labels || Repeats(path[i].Labels, labels)))
            {
                return i;
            }
        }

        return -1;
    }

    private void Send(int from, int router, int port, LabelList? labels, double fraction)
    {
        var arc = network.Leaving(router)[port];
        if (isUp[arc])
        {
            Go(from, network.To(arc), labels, arc, fraction);
        }
    }

    private void Go(int from, int router, LabelList? labels, int? arc, double fraction)
    {
        if (Entered(router, labels) is >= 0 and var entered)
        {
            loops.Add([.. path[entered..].Select(passed => passed.Router).Distinct().Order()]);
            pending.Add(new Step(from, null, arc, fraction));
            return;
        }

        if (!places.TryGetValue((router, labels), out var place))
        {
            places[(router, labels)] = place = places.Count + 1;
            path.Add((place, router, labels));
            var first = pending.Count;
            Forward(place, router, labels);
            Finish(first);
            path.RemoveAt(path.Count - 1);
        }

        pending.Add(new Step(from, place, arc, fraction));
    }

    /// <summary>A place's steps are listed after all that follow from them, so the reversed list is in the order of travel.</summary>
    private void Finish(int first)
    {
        for (var i = first; i < pending.Count; i++)
        {
            steps.Add(pending[i]);
        }

        pending.RemoveRange(first, pending.Count - first);
    }

    private void Forward(int place, int router, LabelList? labels)
    {
        if (path.Count > Ttl || tables[router] is not { } table)
        {
            return;
        }

        if (labels is not null)
        {
            entries.Add((router, TableEntry.Label(labels.Top)));
            var entry = table.Label(labels.Top);
            if (entry is { Exits: { } exits })
            {
                Spread(place, router, exits, labels.Beneath);
            }
            else if (entry is { OutPort: { } port })
            {
                Send(place, router, port, Push(entry.OutLabel, Push(entry.Beneath, labels.Beneath)), 1);
            }
            else if (entry is not null || labels.Top == LabelEntry.Ipv4ExplicitNull)
            {
                Go(place, router, labels.Beneath, null, 1);
            }
        }
        else if (router == tail)
        {
            arrivals.Add(place);
        }
        else if (isRouted)
        {
            entries.Add((router, TableEntry.Route(Addressing.RouterId(tail))));
            var ports = table.Route(Addressing.RouterId(tail));
            foreach (var port in ports)
            {
                Send(place, router, port, null, 1.0 / ports.Count);
            }
        }
    }

    private sealed record LabelList(int Top, LabelList? Beneath);
}

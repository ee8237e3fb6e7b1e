using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.LocalRepair;
using Emulator.Router.Lsps;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>Chooses one LSP's backup at a point of local repair, from what flooding has told that router (RFC 4090, 6.2).</summary>
internal sealed class BackupSearch(ProtectedLsp lsp, CspfView view)
{
    private readonly TeTopology topology = view.Topology;
    private readonly NetworkState state = view.AsAdvertised(Reservation.Shared);

    /// <summary>Null if the backup that the LSP has should stay. It also notes whether more room would protect the LSP better.</summary>
    public BackupRoute? BetterThan(BackupRoute? held)
    {
        if (Ahead() is not { } ahead)
        {
            return null;
        }

        var request = new RepairRequest(
            lsp.Request.Method,
            ahead,
            topology.Router(lsp.State.Key.Session.Tail) ?? -1,
            lsp.Request.Bandwidth
        )
        {
            Behind = [.. topology.ArcsFrom(lsp.State.Path.RecordRoute.Select(hop => hop.Address).OfType<Ipv4>())],
            Refused = [.. topology.ArcsFrom(lsp.BackOff.Avoided())],
            WantsNodeProtection = lsp.Request.OfRouter,
            MostHops = lsp.Request.MostHops,
        };
        var found = RepairRouting.Find(state, request);
        BackupRoute? better = null;
        if (found is not null && Describe(found, ahead) is var route && (held is null || Replaces(route, held)))
        {
            // Until flooding shows this backup, the next LSP should count it too.
            state.AddBackup(found.Backup, found.Failures, request.Bandwidth);
            better = route;
        }

        // The view counts the LSP's present backup against it, so what it holds may be better than what was found.
        var covered = (better ?? held)?.Failures.Length ?? 0;
        lsp.LacksRoom = found is not { IsComplete: true } && covered < RepairRouting.MostCovered(state, request);
        return better;
    }

    /// <summary>Moving on a tie too makes the choice independent of history, so that LSPs on one link share one bypass.</summary>
    private static bool Replaces(BackupRoute route, BackupRoute held) =>
        !route.IsSameAs(held) && (route.Failures.Length, -route.Metric).CompareTo((held.Failures.Length, -held.Metric)) >= 0;

    private BackupRoute Describe(RepairRoute found, Route ahead) =>
        new(
            topology.Hops(found.Backup),
            Merge: Ipv4.Parse(state.Network.Routers[state.Network.To(found.Backup.Arcs[^1])].Name),
            Arrival: topology.Far(ahead.Arcs[found.Skipped - 1]),
            found.Skipped,
            topology.Name(found.Failures),
            found.Metric(state.Network, ahead)
        );

    /// <summary>The LSP's links from here, for as long as its explicit route is strict and the database has them.</summary>
    private Route? Ahead()
    {
        if (topology.ArcFrom(lsp.Interface) is not { } first)
        {
            return null;
        }

        var network = topology.Network;
        List<int> arcs = [first];
        foreach (var hop in lsp.Beyond(1).TakeWhile(hop => !hop.Loose))
        {
            var leaving = network.Leaving(network.To(arcs[^1])).ToArray();
            var next = Array.FindIndex(leaving, arc =>
                topology.Far(arc) == hop.Address || network.To(arc) == topology.Router(hop.Address)
            );
            if (next < 0 || arcs.Exists(arc => network.From(arc) == network.To(leaving[next])))
            {
                break;
            }

            arcs.Add(leaving[next]);
        }

        return new Route([.. arcs]);
    }
}

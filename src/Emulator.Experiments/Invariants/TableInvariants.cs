using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Router.Inspection;
using Emulator.Wire.Mpls;

namespace Emulator.Experiments.Invariants;

/// <summary>At rest: the routers' labels, LSPs and databases fit together.</summary>
internal sealed class TableInvariants(LabSession session, NetworkSnapshot snapshot)
{
    private readonly Network network = session.Lab.Network;

    private IEnumerable<(int Index, RouterSnapshot Router)> Up =>
        snapshot.Routers.Index().Where(entry => entry.Item is not null).Select(entry => (entry.Index, entry.Item!));

    public IEnumerable<string> Loops()
    {
        var labels = Up.SelectMany(up => up.Router.Labels.Select(label => (Key: (up.Index, label.InLabel), label)))
            .ToDictionary();
        Dictionary<(int Router, int Label), int> walkThatReached = [];
        foreach (var (walk, start) in labels.Keys.Index())
        {
            var at = start;
            while (walkThatReached.TryAdd(at, walk))
            {
                if (labels.GetValueOrDefault(at) is not { OutPort: { } port, OutLabel: { } label })
                {
                    walkThatReached[at] = -1;
                    break;
                }

                at = (network.To(network.Leaving(at.Index)[port]), label);
            }

            if (walkThatReached[at] == walk)
            {
                yield return $"Label {at.InLabel} at {network.Routers[at.Index].Name} leads back to itself.";
            }
        }
    }

    public IEnumerable<string> Orphans()
    {
        var arriving = Up.SelectMany(up =>
                up.Router.Lsps.Where(lsp => lsp.InPort is not null)
                    .Select(lsp => (Arc: Arc.Reverse(network.Leaving(up.Index)[lsp.InPort!.Value]), lsp.Key, Label: lsp.InLabel))
            )
            .ToHashSet();
        var leaving = Up.SelectMany(up =>
                up.Router.Lsps.Where(lsp => lsp.OutPort is not null)
                    .Select(lsp => (Arc: network.Leaving(up.Index)[lsp.OutPort!.Value], lsp.Key, Label: lsp.OutLabel))
            )
            .ToHashSet();
        foreach (
            var hop in arriving
                .Concat(leaving)
                .Where(hop => !arriving.Contains(hop) || !leaving.Contains(hop) || hop.Label is null)
        )
        {
            yield return $"{network.ArcName(hop.Arc)}: its ends disagree on LSP {hop.Key.Sender.LspId} of {hop.Key.Sender.Address}, "
                + "or it has no label.";
        }

        foreach (var (_, router) in Up)
        {
            var given = router
                .Lsps.Select(lsp => lsp.InLabel ?? -1)
                .Concat(router.Lsps.Select(lsp => lsp.ReturnLabel ?? -1))
                .ToHashSet();
            foreach (
                var label in router
                    .Labels.Where(entry => !entry.IsSid && !given.Contains(entry.InLabel))
                    .Select(entry => entry.InLabel)
            )
            {
                yield return $"Label {label} at {router.Name} belongs to no LSP.";
            }

            foreach (
                var lsp in router
                    .Lsps.Where(lsp => lsp.InLabel is not (null or LabelEntry.ImplicitNull or LabelEntry.Ipv4ExplicitNull))
                    .ExceptBy(router.Labels.Select(entry => entry.InLabel), lsp => lsp.InLabel!.Value)
            )
            {
                yield return $"{router.Name} gave out label {lsp.InLabel}, which is not in its table.";
            }
        }

        // Other schemes add LSPs of their own, which the books account for.
        var removed = session.Tunnels.Where(tunnel => tunnel.IsRemoved).Select(tunnel => tunnel.Tunnel.Name).ToHashSet();
        foreach (
            var (router, lsp) in Up.SelectMany(up => up.Router.Lsps.Select(lsp => (up.Router, lsp)))
                .Where(each => removed.Contains(each.lsp.Tunnel))
        )
        {
            yield return $"{router.Name} still holds an LSP of the removed tunnel {lsp.Tunnel}.";
        }
    }

    /// <summary>
    /// Across every whole link of one flooding domain, on the LSAs of routers that both ends can reach. Those of a router that is
    /// cut off stay until they age out.
    /// </summary>
    public IEnumerable<string> Disagreements()
    {
        var links = network
            .Links.Where(
                (link, index) => session.Faults.IsWhole(index) && network.Routers[link.A].Domain == network.Routers[link.B].Domain
            )
            .ToList();
        var neighbours = links
            .SelectMany(link => new[] { (link.A, link.B), (link.B, link.A) })
            .ToLookup(pair => pair.Item1, pair => pair.Item2);
        HashSet<int> seen = [];
        foreach (var (first, reference) in Up.Where(up => seen.Add(up.Index)))
        {
            List<int> part = [first];
            for (var i = 0; i < part.Count; i++)
            {
                part.AddRange(neighbours[part[i]].Where(seen.Add));
            }

            var ids = part.Select(Addressing.RouterId).ToHashSet();
            var expected = Instances(reference).ToList();
            foreach (
                var other in part.Select(router => snapshot.Routers[router])
                    .Where(other => other is not null && !Instances(other).SequenceEqual(expected))
            )
            {
                var differing = Instances(other!).Except(expected).Concat(expected.Except(Instances(other!))).First().Key;
                yield return $"{reference.Name} and {other!.Name} differ on LSA {differing.Id} of {differing.Router}.";
            }

            IEnumerable<(Wire.Ospf.LsaKey Key, int Sequence, ushort Checksum)> Instances(RouterSnapshot router) =>
                router.Database.Where(lsa => ids.Contains(lsa.Key.Router)).Select(lsa => (lsa.Key, lsa.Sequence, lsa.Checksum));
        }
    }
}

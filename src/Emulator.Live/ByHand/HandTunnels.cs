using Emulator.Daemon.Records;
using Emulator.Labs;
using Emulator.Labs.Documents;
using Emulator.Labs.Import;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Router.Configuration;

namespace Emulator.Live.ByHand;

/// <summary>
/// Adds, changes and removes the tunnels of a standing lab: at the head-end, and in the file that it restarts from.
/// </summary>
internal sealed class HandTunnels(StandingLab lab, Action<string> warn)
{
    private const string Source = "tunnel";

    /// <param name="keys">As in a lab file's tunnel, without its name.</param>
    public void Add(string name, IEnumerable<(string Key, Item Value)> keys)
    {
        lab.Site.Hold();
        if (All().Any(known => known.Tunnel.Name == name))
        {
            throw new InputException(name, "There is a tunnel of this name.", "Use 'mplsemu tunnel change', or another name.");
        }

        var tunnel = Read(name, keys);
        var taken = All().Where(known => known.Head == tunnel.From).Select(known => (int)known.Tunnel.Id);
        Put(tunnel.From, lab.Site.Blueprint.Config(tunnel, (ushort)Enumerable.Range(1, ushort.MaxValue).Except(taken).First()));
    }

    /// <summary>Makes a tunnel that an attached lab has signalled a tunnel of the standing lab.</summary>
    public void Keep(Tunnel tunnel, ushort id) => Put(tunnel.From, lab.Site.Blueprint.Config(tunnel, id));

    /// <summary>What is not named stays. A path of no routers leaves the choice to the head-end again.</summary>
    public void Change(string name, IReadOnlyList<(string Key, Item Value)> keys)
    {
        lab.Site.Hold();
        var (head, old) = Find(name);
        var tail = lab.Site.Blueprint.Addressing.RouterOf(old.Tail)
            ?? throw new InputException(name, $"Its tail {old.Tail} is no router of the lab.", "Remove it, and add it again.");
        var read = Read(
            name,
            [.. keys.Where(key => key.Value is not ListItem { Items: [] }), ("from", Name(head)), ("to", Name(tail))]
        );
        var repathed = keys.Any(key => key.Key == "path");
        Put(
            head,
            old with
            {
                Bandwidth = keys.Any(key => key.Key == "bandwidth") ? read.Bandwidth : old.Bandwidth,
                Path =
                    !repathed ? old.Path
                    : read.Path is null ? null
                    : Addressing.Hops(read.Path),
                Planned = repathed ? null : old.Planned,
            }
        );
        foreach (var (end, back) in WayBack(old).Where(_ => keys.Any(key => key.Key == "bandwidth")))
        {
            Put(end, back with { Bandwidth = read.Bandwidth });
        }

        Scalar Name(int router) => new(0, lab.Network.Routers[router].Name, Quoted: true);
    }

    public void Remove(string name)
    {
        lab.Site.Hold();
        var (head, tunnel) = Find(name);
        foreach (var (end, each) in WayBack(tunnel).Append((head, tunnel)))
        {
            WarnIfUnheard(end, lab.Client(end).Remove(each.Id));
            Store(end, each.Id, []);
        }
    }

    public void Reoptimise(string name)
    {
        var (head, tunnel) = Find(name);
        WarnIfUnheard(head, lab.Client(head).Reoptimise(tunnel.Id));
    }

    /// <summary>None, unless the tunnel is two-way.</summary>
    private List<(int Head, TunnelConfig Tunnel)> WayBack(TunnelConfig tunnel) =>
        tunnel.Constraints.TwoWay ? [.. All().Where(known => known.Tunnel.ReverseOf == tunnel.Name)] : [];

    /// <summary>Asks the daemon, since its API may have been used directly. For a daemon that is down, reads its file.</summary>
    public IEnumerable<(int Head, TunnelConfig Tunnel)> All() =>
        lab.Site.Blueprint.Ours.SelectMany(router =>
            (lab.Client(router).Tunnels() ?? ConfigFile.Load(lab.Site.ConfigFileOf(router)).Router.Tunnels).Select(tunnel =>
                (router, tunnel)
            )
        );

    private (int Head, TunnelConfig Tunnel) Find(string name) =>
        All().ToList() is var all && all.Find(known => known.Tunnel.Name == name) is { Tunnel: not null } found
            ? found
            : throw new InputException(
                name,
                "There is no such tunnel.",
                Spelling.Suggest(name, all.Select(known => known.Tunnel.Name))
            );

    private Tunnel Read(string name, IEnumerable<(string Key, Item Value)> keys)
    {
        var problems = new Problems(Source);
        var item = new MapItem(
            0,
            [.. keys.Select(key => (new Scalar(0, key.Key), key.Value)), (new Scalar(0, "name"), new Scalar(0, name, true))]
        );
        var read = TunnelReader.ReadDirections(item, new Names(lab.Network, problems), new Defaults(), new UniqueNames());
        problems.ThrowIfAny();
        var tunnel = read[0];
        return lab.Site.Blueprint.IsOurs(tunnel.From) && lab.Site.Blueprint.IsOurs(tunnel.To)
            ? tunnel
            : throw new InputException(
                name,
                "One of its ends is FRRouting, which speaks no RSVP.",
                "Choose two routers of ours."
            );
    }

    private void Put(int head, TunnelConfig tunnel)
    {
        WarnIfUnheard(head, lab.Client(head).Configure(tunnel));
        Store(head, tunnel.Id, [tunnel]);
    }

    private void WarnIfUnheard(int head, TunnelConfig? answer)
    {
        if (answer is null)
        {
            warn($"The head-end {lab.Network.Routers[head].Name} does not answer. The change takes effect when it restarts.");
        }
    }

    private void Store(int head, ushort id, TunnelConfig[] replacement) =>
        lab.Reconfigure(head, config =>
            config with
            {
                Router = config.Router with
                {
                    Tunnels =
                    [
                        .. config.Router.Tunnels.Where(other => other.Id != id).Concat(replacement).OrderBy(each => each.Id),
                    ],
                },
            }
        );
}

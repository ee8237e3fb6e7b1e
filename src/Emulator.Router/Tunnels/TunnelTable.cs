using Emulator.Protection;
using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.Lsps;
using Emulator.Router.Runtime;

namespace Emulator.Router.Tunnels;

/// <summary>The tunnels that begin at this router, and the prefixes that ride them.</summary>
/// <param name="create">Has the family of a tunnel's scheme make the tunnel.</param>
internal sealed class TunnelTable(
    Ingress ingress,
    Forwarder forwarder,
    SchemeSet schemeSet,
    Func<TunnelConfig, IReadOnlyList<IScheme>, IngressTunnel> create
)
{
    private readonly Dictionary<ushort, IngressTunnel> tunnels = [];

    private Alarm? reoptimise;

    public IEnumerable<IngressTunnel> All => tunnels.Values;

    public ReverseTunnels Reverse => field ??= new ReverseTunnels(ingress, this);

    /// <summary>Whether any tunnel here has ever been the way back of another.</summary>
    public bool HasReverseTunnels { get; private set; }

    public IngressTunnel? Find(ushort id) => tunnels.GetValueOrDefault(id);

    /// <summary>Adds tunnels, or changes those whose ids exist. With another tail or scheme, a tunnel begins anew.</summary>
    public void Configure(IEnumerable<TunnelConfig> configs)
    {
        foreach (var config in configs)
        {
            var schemes = schemeSet.Of(
                config.Scheme,
                hasPlannedBackup: config.Planned?.Backup is not null || config.StandbyPath is not []
            );
            if (Find(config.Id) is { } old && (old.Config.Tail != config.Tail || !old.Schemes.SequenceEqual(schemes)))
            {
                Remove(config.Id);
            }

            if (!tunnels.TryGetValue(config.Id, out var tunnel))
            {
                tunnels[config.Id] = tunnel = create(config, schemes);
                ingress.TunnelIds.Hold(config.Id);
                ingress.Reviews.Add(tunnel);
            }

            HasReverseTunnels |= config.ReverseOf is not null;
            tunnel.Configure(Reverse.Complete(config));
        }

        Classify();
        if (reoptimise is null && ingress.Router.Settings.Signalling.ReoptimiseTimer is { } interval)
        {
            StartReoptimising(interval);
        }
    }

    public void Remove(ushort id)
    {
        if (tunnels.Remove(id, out var tunnel))
        {
            tunnel.Close();
            ingress.TunnelIds.Release(id);
            ingress.Reviews.Remove(tunnel);
            Classify();
        }
    }

    /// <summary>The jitter keeps head-ends from all taking the same free room at once.</summary>
    private void StartReoptimising(TimeSpan interval)
    {
        reoptimise ??= ingress.Router.Timers.Create(() =>
        {
            All.ToList().ForEach(tunnel => tunnel.Reoptimise());
            StartReoptimising(interval);
        });
        reoptimise.Set(ingress.Router.Jitter(interval, 0.9, 1));
    }

    private void Classify() =>
        forwarder.Classifier = new PrefixTable<TunnelEntrance>(
            All.SelectMany(tunnel => tunnel.Config.Prefixes.Select(prefix => (prefix, tunnel.Entrance)))
        );
}

using Emulator.Router.Bfd;
using Emulator.Router.Forwarding;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Lsps;

/// <summary>
/// What all LSPs that begin at this router have in common, whoever wants them: their identifiers, the news from RSVP and BFD,
/// the queue in which their paths are computed, and the rule for reverting.
/// </summary>
internal sealed class Ingress : ILspOwner
{
    /// <summary>Sessions that a router opens for backups take their tunnel ids from here up.</summary>
    public const ushort FirstBackupTunnelId = 1 << 15;

    private const int Mtu = 1500;

    private readonly Dictionary<LspKey, LspInstance> instances = [];
    private readonly IdPool lspIds = new(first: 1);

    public Ingress(RouterContext router, RsvpEngine rsvp, TeDatabase database, LspMonitor monitor)
    {
        Router = router;
        Rsvp = rsvp;
        Database = database;
        FailedLinks = new FailedLinks(router, database);
        Reviews = new ReviewQueue(router, database, FailedLinks);
        Revert = new RevertPolicy(router.Settings.Protection);
        rsvp.Lsps.Owner = this;
        monitor.Confirmed += key => instances.GetValueOrDefault(key)?.BfdCameUp();
    }

    public RouterContext Router { get; }

    public RsvpEngine Rsvp { get; }

    public LspTable Lsps => Rsvp.Lsps;

    public TeDatabase Database { get; }

    public FailedLinks FailedLinks { get; }

    public ReviewQueue Reviews { get; }

    public RevertPolicy Revert { get; }

    public IdPool TunnelIds { get; } = new(FirstBackupTunnelId);

    /// <summary>Whether an LSP that this router has signalled, and not given up, has this key.</summary>
    public bool Originates(LspKey key) => instances.ContainsKey(key);

    /// <summary>For LSPs that can outlive their ingress. After a restart, an old one must not be taken for a new one.</summary>
    public void StartLspIdsAtRandom() => lspIds.Last = (ushort)Router.Random.Next(1 << 14);

    /// <summary>LSP ids are unique in the whole router, because some routers tell LSPs apart by sender and id alone.</summary>
    public Sender NewSender(Ipv4 address) => new(address, lspIds.Next());

    /// <summary>The Path of a plain RFC 3209 LSP, which any vendor's router carries. Bandwidth is in bit/s.</summary>
    public RsvpMessage NewPath(Ipv4 egress, ushort tunnelId, Ipv4[] hops, long bandwidth, SessionAttribute attribute) =>
        new(RsvpMessageType.Path)
        {
            Session = new Session(egress, tunnelId, Router.RouterId),
            Sender = NewSender(Router.RouterId),
            ExplicitRoute = [.. hops.Select(hop => new ExplicitHop(hop))],
            LabelRequest = (ushort)EtherType.Ipv4,
            SessionAttribute = attribute,
            Tspec = WireBandwidth.Tspec(bandwidth),
            Adspec = Adspec.Default(Mtu),
        };

    public void Add(LspInstance instance)
    {
        instances.Add(instance.Key, instance);
        lspIds.Hold(instance.Id);
    }

    public void Remove(LspInstance instance)
    {
        instances.Remove(instance.Key);
        lspIds.Release(instance.Id);
    }

    void ILspOwner.Established(LspKey lsp, LabelHop hop) => instances.GetValueOrDefault(lsp)?.ReceiveResv(hop);

    void ILspOwner.Notified(LspKey lsp, RsvpError notification)
    {
        if (instances.TryGetValue(lsp, out var instance))
        {
            if (notification.Value == NotifyValue.LocallyRepaired)
            {
                FailedLinks.Add(notification.Node);
            }

            instance.Listener?.Notified(instance, notification);
        }
    }

    void ILspOwner.Lost(LspKey lsp, RsvpError? error, Notice notice)
    {
        var loss = LspLoss.Of(error, notice);
        if (
            instances.TryGetValue(lsp, out var instance)
            && error is { } rejection
            && rejection.Rejects(RsvpObject.UpstreamLabel)
            && instance.State == InstanceState.Signalling
        )
        {
            instance.DoWithoutBfd(rejection.Node);
        }
        else if (instance is not null)
        {
            if (loss is { Cause: LossCause.LinkFailed, Where: { } link })
            {
                FailedLinks.Add(link);
            }

            instance.Lose(loss);
        }
        else if (Lsps.Find(lsp) is { Upstream: null } kept)
        {
            // This LSP was kept only for the backups that merge into it, and now it leads nowhere.
            Lsps.Tear(kept);
        }
    }
}

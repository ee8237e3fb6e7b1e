using Emulator.Protection;
using Emulator.Router.Configuration;
using Emulator.Router.Lsps;
using Emulator.Router.Tunnels;

namespace Emulator.Router.Recovery.IpReroute;

/// <summary>Tunnels without LSPs. Their packets follow the IP routes, and the IGP reroutes them after a failure.</summary>
internal sealed class IpRerouteRecovery(RouterParts parts) : IRecovery
{
    public IngressTunnel Create(TunnelConfig config, IReadOnlyList<IScheme> schemes) =>
        new RoutedTunnel(parts.Ingress, config, schemes, parts.RoutedPaths);

    private sealed class RoutedTunnel(Ingress ingress, TunnelConfig config, IReadOnlyList<IScheme> schemes, RoutedPaths routed)
        : IngressTunnel(ingress, config, schemes)
    {
        public override bool IsChanging => false;

        public override bool ComputesPaths => false;

        public override void Review() => routed.Start(this);

        public override void Close() => routed.Stop(this);

        public override TunnelSnapshot Describe() => base.Describe() with { Working = routed.PathOf(Config.Id) };
    }
}

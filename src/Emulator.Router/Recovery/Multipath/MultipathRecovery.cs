using Emulator.Protection;
using Emulator.Router.Configuration;
using Emulator.Router.Tunnels;

namespace Emulator.Router.Recovery.Multipath;

/// <summary>Self-protecting multipaths (Menth): the ingress spreads a tunnel over disjoint LSPs, and watches each by BFD.</summary>
internal sealed class MultipathRecovery : IRecovery
{
    private readonly RouterParts parts;
    private readonly OwnLayouts layouts;

    public MultipathRecovery(RouterParts parts)
    {
        this.parts = parts;
        layouts = new OwnLayouts(parts.Ingress.Router, parts.Ingress.Database);
        parts.Ingress.StartLspIdsAtRandom();
    }

    public IngressTunnel Create(TunnelConfig config, IReadOnlyList<IScheme> schemes) =>
        new MultipathTunnel(parts.Ingress, config, schemes, layouts, parts.RoutedPaths);
}

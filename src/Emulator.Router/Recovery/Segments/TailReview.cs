using Emulator.Model;
using Emulator.Protection.Recovery.Segments;
using Emulator.Router.Lsps;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.Segments;

/// <summary>
/// An ingress cannot see that a link has come back inside the tail's domain. So the border router that chose the links to the
/// tail looks for shorter ones, and tells the ingress (RFC 4736).
/// </summary>
internal sealed class TailReview(SegmentRecovery recovery) : Reviewable(recovery.Ingress.Router, recovery.Ingress.Reviews)
{
    public override string Subject => "the paths to the tails in its domain";

    public override int Priority => Tunnel.LowestPriority;

    public override bool IsChanging => false;

    public override void TopologySettled()
    {
        if (!recovery.Edges.IsChanging && recovery.Ingress.Revert.IsRevertive)
        {
            RequestReview();
        }
    }

    public override void Review()
    {
        var routerId = recovery.Ingress.Router.RouterId;
        var expanded = recovery.Signalling.All.Where(lsp =>
            lsp.ToTail is not null && lsp.State.Path.Protection is not { Protecting: true }
        );
        foreach (var lsp in expanded.ToList())
        {
            var view = recovery.Edges.Loaded();
            var request = new SegmentRequest(routerId.Value, lsp.Tail.Value, WireBandwidth.Of(lsp.State.Path))
            {
                StaysInside = true,
                BackupBandwidth = lsp.RecoveryBandwidth,
                Protected = lsp.Chooser is not null,
            };
            if (
                view.Resolve(request.From, lsp.Ahead, lsp.Tail) is { } current
                && SegmentedPaths.Shorter(view.Open, recovery.Edges.Rules, request, current) is { } shorter
                && HasPassed(recovery.Ingress.Revert.StableAt(view.WholeSince(shorter)))
            )
            {
                recovery.Ingress.Lsps.Report(
                    lsp.State,
                    new RsvpError(routerId, 0, RsvpErrorCode.Notify, NotifyValue.PreferablePathExists)
                );
            }
        }
    }
}

using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Lsps;

/// <summary>Why an LSP is gone, and how its ingress heard of it.</summary>
/// <param name="Where">An address of the link or router at fault, if the news named one.</param>
internal readonly record struct LspLoss(LossCause Cause, Notice Notice, Ipv4? Where = null)
{
    /// <summary>The arcs that may be at fault, each by the address that it leaves from. It is one arc if the news says which.</summary>
    public Ipv4[] Suspects { get; init; } = Where is { } address ? [address] : [];

    /// <param name="error">Null when the reservation went away and no reason was given.</param>
    public static LspLoss Of(RsvpError? error, Notice notice)
    {
        var cause = error switch
        {
            null => notice == Notice.LspBfd ? LossCause.LinkFailed : LossCause.TimedOut,
            { Code: RsvpErrorCode.PolicyControlFailure, Value: RsvpErrorValue.QuotaExceeded } => LossCause.OverQuota,
            { Code: RsvpErrorCode.PolicyControlFailure } => LossCause.Preempted,
            { Code: RsvpErrorCode.Notify, Value: NotifyValue.LinkMaintenance or NotifyValue.NodeMaintenance } =>
                LossCause.Refused,
            { Code: RsvpErrorCode.Notify } => LossCause.LinkFailed,
            { Code: RsvpErrorCode.RoutingProblem, Value: RsvpErrorValue.NoRoute } => LossCause.LinkFailed,
            _ => LossCause.Refused,
        };
        return new LspLoss(cause, notice, error?.Node);
    }
}

using Emulator.Router.Forwarding;
using Emulator.Router.HeadEnd;
using Emulator.Wire;

namespace Emulator.Router.Recovery.Multipath;

/// <summary>One path of a multipath, and the LSP that is on it at present.</summary>
internal sealed class Lane(int index, Ipv4[] hops, Retries retries)
{
    public int Index => index;

    public Ipv4[] Hops => hops;

    public Retries Retries => retries;

    public HeadLsp? Lsp { get; set; }

    /// <summary>Null until its LSP's BFD session is up.</summary>
    public LabelHop? Out { get; set; }

    /// <summary>Whether it has been up and failed, and so waits to be restored when it is up again.</summary>
    public bool HasFailed { get; set; }

    /// <summary>Until then it counts as down, unless another path fails.</summary>
    public TimeSpan? HeldUntil { get; set; }

    /// <summary>Why its last LSP ended.</summary>
    public LossCause? Cause { get; set; }

    public bool IsUsable => Out is not null && HeldUntil is null;

    /// <summary>Whether hops keep refusing it. It goes on trying, ever more slowly.</summary>
    public bool IsBlocked => Retries.IsBlocked && Cause is LossCause.Refused or LossCause.Preempted;
}

namespace Emulator.Router.HeadEnd;

/// <summary>Chooses the paths of a head-end's tunnels, and when to look at them.</summary>
internal interface ITunnelReviewer
{
    /// <summary>What it still has to do, or null when it is at rest.</summary>
    string? Unsettled();

    void Request(HeadTunnel tunnel, TimeSpan at);

    void Forget(HeadTunnel tunnel);
}

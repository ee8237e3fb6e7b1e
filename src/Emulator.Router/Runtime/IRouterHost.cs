namespace Emulator.Router.Runtime;

/// <summary>
/// The router's only way out. A host copies what it keeps, and never calls back into the router from these methods.
/// </summary>
internal interface IRouterHost
{
    /// <summary>A host of several routers on one thread may give them all the same.</summary>
    Memos Memos => new();

    void Transmit(int port, ReadOnlySpan<byte> frame);

    /// <summary>Takes a UDP datagram for this router that none of its protocols wants, such as a probe.</summary>
    void Deliver(int udpPort, ReadOnlySpan<byte> payload);

    void Report(RouterEvent routerEvent);
}

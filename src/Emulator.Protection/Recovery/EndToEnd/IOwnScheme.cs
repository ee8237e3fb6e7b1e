namespace Emulator.Protection.Recovery.EndToEnd;

/// <summary>A program's own scheme. One instance serves all routers and all threads, and is never copied.</summary>
internal interface IOwnScheme : IOnlineScheme;

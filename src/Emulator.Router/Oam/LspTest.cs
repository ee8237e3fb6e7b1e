using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Mpls;

namespace Emulator.Router.Oam;

/// <summary>An order to a head-end, to ping or trace every LSP of one of its tunnels.</summary>
internal sealed record LspTest(ushort TunnelId, bool Trace)
{
    /// <summary>The pings to each LSP. Each follows the answer to the last.</summary>
    public int Count { get; init; } = 5;

    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(1);
}

/// <param name="Exit">How the head-end itself sends the LSP's packets.</param>
/// <param name="Answers">One for each ping, or for each hop of a trace; null where none came in time.</param>
internal sealed record LspTestResult(ushort LspId, LspRole Role, DownstreamMapping Exit, IReadOnlyList<EchoAnswer?> Answers);

/// <param name="Next">Where a transit router says that it sends the LSP's packets.</param>
internal sealed record EchoAnswer(Ipv4 From, EchoCode Code, TimeSpan RoundTrip, DownstreamMapping? Next);

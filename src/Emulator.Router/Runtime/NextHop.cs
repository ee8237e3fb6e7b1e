using Emulator.Wire;

namespace Emulator.Router.Runtime;

/// <summary>A neighbour on a port. Table entries point here, so forwarding needs no ARP look-up.</summary>
internal sealed class NextHop(RouterContext router, Port port, Ipv4 address)
{
    private const int MostWaiting = 16;
    private static readonly TimeSpan AskAgain = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(60);

    private readonly List<(byte[] Frame, EtherType Type)> waiting = [];
    private Mac? mac;
    private TimeSpan askAt;

    public Port Port => port;

    public Ipv4 Address => address;

    public bool IsResolved => mac is not null;

    /// <summary>Sends a frame whose first bytes are left free for the Ethernet header.</summary>
    public void Send(Span<byte> frame, EtherType type)
    {
        if (router.Now >= askAt)
        {
            Resolve();
        }

        if (mac is { } known)
        {
            port.Transmit(frame, known, type);
        }
        else if (waiting.Count < MostWaiting)
        {
            waiting.Add((frame.ToArray(), type));
        }
        else
        {
            router.Counters.Drop(DropReason.Unresolved);
        }
    }

    /// <summary>Asks for the address anew. An old answer stays in use meanwhile, so that no traffic waits.</summary>
    public void Resolve()
    {
        askAt = router.Now + AskAgain;
        port.AskFor(address);
    }

    public void Learn(Mac answer)
    {
        mac = answer;
        askAt = router.Now + Lifetime;
        waiting.ForEach(held => port.Transmit(held.Frame, answer, held.Type));
        waiting.Clear();
    }
}

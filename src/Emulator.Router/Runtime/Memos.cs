namespace Emulator.Router.Runtime;

/// <summary>
/// What the routers of one thread may share: buffers, and results of pure functions. A result is found only by the content that it
/// was computed from, so it tells a router nothing that the router has not itself received.
/// </summary>
internal sealed class Memos
{
    private const int MostGraphs = 8;

    /// <summary>The longest IP packet, behind more labels than any router may be set to push.</summary>
    private const int FrameRoom = 1024 + ushort.MaxValue;

    private readonly OrderedDictionary<UInt128, object> graphs = [];

    public LsaStore Lsas { get; } = new();

    /// <summary>Where a control frame is put together. It has left before the next is begun, so one buffer stays in the cache.</summary>
    public byte[] ControlFrame { get; } = new byte[FrameRoom];

    /// <summary>The same, for pushing labels.</summary>
    public byte[] DataFrame { get; } = new byte[FrameRoom];

    /// <param name="fingerprint">Of the advertised links that the graph is built from.</param>
    public T Graph<T>(UInt128 fingerprint, Func<T> build)
        where T : class
    {
        if (!graphs.TryGetValue(fingerprint, out var graph))
        {
            if (graphs.Count == MostGraphs)
            {
                graphs.RemoveAt(0);
            }

            graphs[fingerprint] = graph = build();
        }

        return (T)graph;
    }
}

using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>The one area: the flooding procedure and ageing (RFC 2328, 13 and 14) over all interfaces.</summary>
internal sealed class OspfArea
{
    private static readonly TimeSpan AgeingInterval = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan RemovalInterval = TimeSpan.FromSeconds(1);

    /// <summary>While a flushed LSA is kept, an older instance that was delayed on its way cannot pass for a new one.</summary>
    private static readonly TimeSpan FlushedFor = TimeSpan.FromSeconds(10);

    private readonly RouterContext router;
    private readonly HashSet<LsaKey> flushing = [];
    private readonly Alarm ageing;
    private readonly Alarm removal;
    private Dictionary<Ipv4, PortSet> spared = [];

    public OspfArea(RouterContext router)
    {
        this.router = router;
        Database = new LinkStateDatabase(router.Memos.Lsas);
        Interfaces = [.. router.Ports.Select(port => new OspfInterface(router, this, port))];
        Own = new OwnLsas(router, this);
        removal = router.Timers.Create(RemoveFlushed);
        ageing = router.Timers.Create(Age);
        ageing.Set(AgeingInterval);
    }

    /// <summary>Raised when an interface's <see cref="OspfInterface.Neighbour"/> has heard us, as a rule before the databases are exchanged.</summary>
    public event Action<OspfNeighbour>? Found;

    public event Action<OspfNeighbour>? Formed;

    public event Action<OspfNeighbour>? Lost;

    /// <summary>Raised when a broadcast link may have other routers on it, or another designated router.</summary>
    public event Action? Elected;

    public LinkStateDatabase Database { get; }

    /// <summary>By port number.</summary>
    public OspfInterface[] Interfaces { get; }

    public OwnLsas Own { get; }

    private bool IsExchanging =>
        Interfaces.Any(link =>
            link.Neighbours.Exists(neighbour => neighbour.State is NeighbourState.Exchange or NeighbourState.Loading)
        );

    /// <summary>
    /// Other routers' LSAs are kept and flooded unread. Link-local opaque LSAs have no use here, and are only acknowledged.
    /// </summary>
    public static bool Stores(LsaType type) => (int)type is (>= 1 and <= 5) or 10 or 11;

    public void NeighbourFound(OspfNeighbour neighbour) => Found?.Invoke(neighbour);

    public void LinkChanged() => Elected?.Invoke();

    public void AdjacencyFormed(OspfNeighbour neighbour)
    {
        router.Host.Report(new AdjacencyUp(neighbour.NextHop.Port.Index, neighbour.RouterId));
        Formed?.Invoke(neighbour);
    }

    public void AdjacencyLost(OspfNeighbour neighbour, Detector detectedBy)
    {
        router.Host.Report(new AdjacencyDown(neighbour.NextHop.Port.Index, neighbour.RouterId, detectedBy));
        Lost?.Invoke(neighbour);
    }

    /// <summary>Section 13, with a MinLSArrival of zero: originators limit their own rate.</summary>
    public void ReceiveUpdate(OspfNeighbour sender, ReadOnlySpan<byte> body)
    {
        foreach (var bytes in new LsaEnumerator(body))
        {
            var header = LsaHeader.Read(bytes);
            var held = Database.Find(header.Key);
            var order = held is null ? 1 : StoredLsa.Compare(header, held.Value.Header(router.Now));
            if (order > 0)
            {
                ReceiveNewer(sender, header, bytes, isKnown: held is not null);
            }
            else if (sender.IsRequested(header.Key))
            {
                sender.BeginExchange();
                return;
            }
            else if (order < 0)
            {
                sender.Flooding.SendBack(held!.Value);
            }
            else if (!sender.Flooding.Forget(held!.Value))
            {
                // A copy that crossed ours on the link acknowledges it; any other needs an answer.
                sender.Flooding.Acknowledge(header);
            }
        }
    }

    /// <summary>Installs an LSA and floods it to all neighbours but the one that sent it (13.3).</summary>
    public void Flood(StoredLsa lsa, OspfNeighbour? sender = null)
    {
        lsa = Database.Install(lsa);
        router.Pacing.Routers = Database.Routers;
        var skipped = OpaqueType.HoldsBookings(lsa.Key) ? spared.GetValueOrDefault(lsa.Key.Router) : default;
        foreach (var link in Interfaces)
        {
            foreach (var neighbour in link.Neighbours)
            {
                if (neighbour.Needs(lsa) && neighbour != sender && !skipped.Contains(link.Port.Index))
                {
                    neighbour.Flooding.Flood(lsa);
                }
                else
                {
                    neighbour.Flooding.Forget(lsa);
                }
            }
        }

        if (lsa.IsFlushed)
        {
            flushing.Add(lsa.Key);
            removal.Within(RemovalInterval);
        }
    }

    /// <summary>
    /// Sets, for each originator, the ports whose neighbours get its G rows and FMTs from elsewhere. A neighbour that now depends
    /// on this router is sent all that it may have missed.
    /// </summary>
    public void Spare(Dictionary<Ipv4, PortSet> ports)
    {
        var before = spared;
        spared = ports;
        var missed = before
            .Select(entry => (Originator: entry.Key, Ports: entry.Value.Except(ports.GetValueOrDefault(entry.Key))))
            .Where(entry => entry.Ports != default)
            .ToDictionary();
        foreach (
            var lsa in missed.Count == 0
                ? []
                : Database.Where(key => OpaqueType.HoldsBookings(key) && missed.ContainsKey(key.Router))
        )
        {
            foreach (var link in Interfaces.Where(link => missed[lsa.Key.Router].Contains(link.Port.Index)))
            {
                link.Neighbours.FindAll(neighbour => neighbour.Needs(lsa)).ForEach(neighbour => neighbour.Flooding.Flood(lsa));
            }
        }
    }

    /// <summary>Premature ageing (14.1).</summary>
    public void Flush(StoredLsa lsa) => Flood(new StoredLsa(lsa.Lsa, router.Now, StoredLsa.MaxAge));

    private void ReceiveNewer(OspfNeighbour sender, in LsaHeader header, ReadOnlySpan<byte> bytes, bool isKnown)
    {
        // Only a new instance is worth the checksum: the bytes of a duplicate are never used.
        if (router.Memos.Lsas.Intern(header.Key, bytes) is not { } instance)
        {
            router.Counters.Drop(DropReason.Malformed);
            return;
        }

        sender.Flooding.Acknowledge(header);
        if (!isKnown && Database.Count >= router.Settings.Limits.Lsas)
        {
            // Acknowledged and struck off, so that the adjacency still comes up and the neighbour stops asking.
            router.Counters.Drop(DropReason.OverLimit);
            sender.Needs(new StoredLsa(instance, router.Now, header.Age));
            return;
        }

        var lsa = new StoredLsa(instance, router.Now, header.Age);
        if (Stores(header.Key.Type) && (isKnown || !lsa.IsFlushed || IsExchanging))
        {
            Flood(lsa, sender);
            if (header.Key.Router == router.RouterId)
            {
                Own.Contest(header.Key);
            }
        }
    }

    private void Age()
    {
        foreach (var lsa in Database.All.Where(lsa => !lsa.IsFlushed).ToArray())
        {
            if (lsa.Key.Router == router.RouterId && lsa.Age(router.Now) >= OwnLsas.RefreshAge)
            {
                Own.Reassert(lsa.Key);
            }
            else if (lsa.Age(router.Now) == StoredLsa.MaxAge)
            {
                Flush(lsa);
            }
        }

        ageing.Set(AgeingInterval);
    }

    private void RemoveFlushed()
    {
        foreach (var key in IsExchanging ? [] : flushing.ToArray())
        {
            if (Database.Find(key) is not { IsFlushed: true } lsa)
            {
                flushing.Remove(key);
            }
            else if (
                router.Now - lsa.InstalledAt >= FlushedFor
                && Interfaces.All(link => !link.Neighbours.Exists(neighbour => neighbour.Flooding.Awaits(lsa)))
            )
            {
                flushing.Remove(key);
                Database.Remove(lsa);
                Own.Reassert(key);
            }
        }

        if (flushing.Count > 0)
        {
            removal.Set(RemovalInterval);
        }
    }
}

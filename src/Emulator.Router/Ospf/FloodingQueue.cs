using System.Buffers.Binary;
using Emulator.Router.Runtime;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>
/// Reliable flooding to one neighbour: packed updates, delayed acknowledgements and retransmission (RFC 2328, 13.5 to 13.7).
/// </summary>
internal sealed class FloodingQueue
{
    private const int CountField = 4;
    private const int InfTransDelay = 1;

    private readonly RouterContext router;
    private readonly OspfInterface link;
    private readonly Dictionary<LsaKey, (StoredLsa Lsa, TimeSpan SentAt)> retransmissionList = [];
    private readonly List<StoredLsa> updates = [];
    private readonly List<LsaHeader> acks = [];
    private readonly Alarm sendUpdates;
    private readonly Alarm sendAcks;
    private readonly Alarm retransmit;

    public FloodingQueue(RouterContext router, OspfInterface link)
    {
        (this.router, this.link) = (router, link);
        sendUpdates = router.Timers.Create(SendUpdates);
        sendAcks = router.Timers.Create(SendAcks);
        retransmit = router.Timers.Create(Retransmit);
    }

    public int Unacknowledged => retransmissionList.Count;

    private TimeSpan RetransmitInterval => router.Settings.Flooding.RetransmitInterval;

    public bool Awaits(LsaKey key) => retransmissionList.ContainsKey(key);

    public void Flood(StoredLsa lsa)
    {
        retransmissionList[lsa.Key] = (lsa, router.Now);
        retransmit.Within(RetransmitInterval);
        SendOnce(lsa);
    }

    public void SendOnce(StoredLsa lsa)
    {
        updates.Add(lsa);
        sendUpdates.Within(TimeSpan.Zero);
    }

    /// <summary>Stops retransmitting an LSA, and says whether it was being retransmitted.</summary>
    public bool Forget(LsaKey key) => retransmissionList.Remove(key);

    public void Acknowledge(in LsaHeader header)
    {
        acks.Add(header);
        sendAcks.Within(RetransmitInterval / 20);
    }

    public void ReceiveAcks(ReadOnlySpan<byte> body)
    {
        for (; !body.IsEmpty; body = body[LsaHeader.Size..])
        {
            var header = LsaHeader.Read(body);
            if (retransmissionList.TryGetValue(header.Key, out var sent)
                && StoredLsa.Compare(header, sent.Lsa.Header(router.Now)) == 0)
            {
                retransmissionList.Remove(header.Key);
            }
        }
    }

    public void Clear()
    {
        retransmissionList.Clear();
        updates.Clear();
        acks.Clear();
    }

    private void SendUpdates()
    {
        for (var next = 0; next < updates.Count;)
        {
            var (first, length) = (next, CountField);
            do
            {
                var stored = updates[next++];
                stored.Lsa.WriteTo(link.Body[length..],
                    (ushort)Math.Min(StoredLsa.MaxAge, stored.Age(router.Now) + InfTransDelay));
                length += stored.Lsa.Header.Length;
            }
            while (next < updates.Count && length + updates[next].Lsa.Header.Length <= link.BodyRoom);

            BinaryPrimitives.WriteInt32BigEndian(link.Body, next - first);
            link.Send(OspfPacketType.LinkStateUpdate, length);
        }

        updates.Clear();
    }

    private void SendAcks()
    {
        for (var next = 0; next < acks.Count;)
        {
            var length = 0;
            for (; next < acks.Count && length + LsaHeader.Size <= link.BodyRoom; length += LsaHeader.Size)
            {
                acks[next++].Write(link.Body[length..]);
            }

            link.Send(OspfPacketType.LinkStateAck, length);
        }

        acks.Clear();
    }

    private void Retransmit()
    {
        foreach (var (lsa, sentAt) in retransmissionList.Values.ToArray())
        {
            if (sentAt + RetransmitInterval <= router.Now)
            {
                Flood(lsa);
            }
            else
            {
                retransmit.Within(sentAt + RetransmitInterval - router.Now);
            }
        }
    }
}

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
    private readonly LinkStateDatabase database;
    private readonly List<StoredLsa> updates = [];
    private readonly List<StoredLsa> paced = [];
    private readonly List<LsaHeader> acks = [];
    private readonly Alarm sendUpdates;
    private readonly Alarm sendPaced;
    private readonly Alarm sendAcks;
    private readonly Alarm retransmit;

    /// <summary>
    /// The retransmission list, by slot. What is listed is always the database's instance, since a new one replaces or removes
    /// the entry (13.3). The bits stay in the processor's cache, and the times are read only when the alarm rings.
    /// </summary>
    private ulong[] listed = [];
    private TimeSpan[] resendAt = [];
    private TimeSpan pacedAllowedAt;

    public FloodingQueue(RouterContext router, OspfInterface link, LinkStateDatabase database)
    {
        (this.router, this.link, this.database) = (router, link, database);
        sendUpdates = router.Timers.Create(SendUpdates);
        sendPaced = router.Timers.Create(SendPaced);
        sendAcks = router.Timers.Create(SendAcks);
        retransmit = router.Timers.Create(Retransmit);
    }

    public int Unacknowledged { get; private set; }

    private TimeSpan RetransmitInterval => router.Settings.Flooding.RetransmitInterval;

    public bool Awaits(StoredLsa lsa) => lsa.Slot < resendAt.Length && IsListed(lsa.Slot);

    public void Flood(StoredLsa lsa)
    {
        if (lsa.Slot >= resendAt.Length)
        {
            Array.Resize(ref listed, 1 + (lsa.Slot * 5 / 4 / 64));
            Array.Resize(ref resendAt, 64 * listed.Length);
        }

        Unacknowledged += Awaits(lsa) ? 0 : 1;
        listed[lsa.Slot / 64] |= Bit(lsa.Slot);
        resendAt[lsa.Slot] = router.Now + RetransmitInterval;
        retransmit.Within(RetransmitInterval);
        if (!OpaqueType.HoldsBookings(lsa.Key))
        {
            SendOnce(lsa);
            return;
        }

        paced.Add(lsa);
        sendPaced.Within(pacedAllowedAt > router.Now ? pacedAllowedAt - router.Now : TimeSpan.Zero);
    }

    public void SendOnce(StoredLsa lsa)
    {
        updates.Add(lsa);
        sendUpdates.Within(TimeSpan.Zero);
    }

    /// <summary>Stops retransmitting an LSA, and says whether it was being retransmitted.</summary>
    public bool Forget(StoredLsa lsa)
    {
        if (!Awaits(lsa))
        {
            return false;
        }

        listed[lsa.Slot / 64] &= ~Bit(lsa.Slot);
        Unacknowledged--;
        return true;
    }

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
            if (database.Find(header.Key) is { } sent && StoredLsa.Compare(header, sent.Header(router.Now)) == 0)
            {
                Forget(sent);
            }
        }
    }

    public void Clear()
    {
        (listed, resendAt, Unacknowledged) = ([], [], 0);
        updates.Clear();
        paced.Clear();
        acks.Clear();
    }

    private static ulong Bit(int slot) => 1UL << (slot % 64);

    private bool IsListed(int slot) => (listed[slot / 64] & Bit(slot)) != 0;

    /// <summary>
    /// Bookings come in storms and can wait, so they leave in bursts of full packets. One that the neighbour has sent us meanwhile
    /// is only acknowledged.
    /// </summary>
    private void SendPaced()
    {
        pacedAllowedAt = router.Now + router.Pacing.Bursts;
        foreach (var lsa in paced)
        {
            if (Awaits(lsa))
            {
                updates.Add(lsa);
            }
            else
            {
                Acknowledge(lsa.Header(router.Now));
            }
        }

        paced.Clear();
        SendUpdates();
    }

    private void SendUpdates()
    {
        for (var next = 0; next < updates.Count; )
        {
            var (first, length) = (next, CountField);
            do
            {
                var stored = updates[next++];
                stored.Lsa.WriteTo(
                    link.Body[length..],
                    (ushort)Math.Min(StoredLsa.MaxAge, stored.Age(router.Now) + InfTransDelay)
                );
                length += stored.Lsa.Header.Length;
            } while (next < updates.Count && length + updates[next].Lsa.Header.Length <= link.BodyRoom);

            BinaryPrimitives.WriteInt32BigEndian(link.Body, next - first);
            link.Send(OspfPacketType.LinkStateUpdate, length);
        }

        updates.Clear();
    }

    private void SendAcks()
    {
        for (var next = 0; next < acks.Count; )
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
        // Mostly all that is listed was sent a moment ago, which the times alone show.
        var next = TimeSpan.MaxValue;
        for (var slot = 0; Unacknowledged > 0 && slot < resendAt.Length; slot++)
        {
            next = IsListed(slot) && resendAt[slot] < next ? resendAt[slot] : next;
        }

        if (next <= router.Now)
        {
            database.All.Where(lsa => Awaits(lsa) && resendAt[lsa.Slot] <= router.Now).ToList().ForEach(Flood);
            Retransmit();
        }
        else if (next < TimeSpan.MaxValue)
        {
            retransmit.Within(next - router.Now);
        }
    }
}

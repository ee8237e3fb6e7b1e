using System.Buffers.Binary;
using System.Numerics;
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

    /// <summary>A standard router discards an instance that comes sooner than this after the last, and does not acknowledge it (13, step 5a).</summary>
    public static readonly TimeSpan MinLsArrival = TimeSpan.FromSeconds(1);

    private readonly RouterContext router;
    private readonly NextHop neighbour;
    private readonly OspfInterface link;
    private readonly LinkStateDatabase database;
    private readonly List<StoredLsa> updates = [];
    private readonly List<StoredLsa> paced = [];
    private readonly List<LsaHeader> acks = [];

    // What has been sent in answer to older instances, since the time below.
    private readonly HashSet<(LsaKey, int Sequence)> sentBack = [];

    // By slot, on an interface that is paced: when the next instance may leave.
    private readonly Dictionary<int, TimeSpan> allowedAt = [];

    // By slot: when to repeat an LSA that was not sent as it was installed. For all others that follows from the database.
    private readonly Dictionary<int, TimeSpan> postponed = [];
    private readonly Alarm sendUpdates;
    private readonly Alarm sendPaced;
    private readonly Alarm sendAcks;
    private readonly Alarm retransmit;

    /// <summary>
    /// The retransmission list, a bit for each slot. What is listed is always the database's instance, since a new one replaces or
    /// removes the entry (13.3).
    /// </summary>
    private ulong[] listed = [];
    private TimeSpan pacedAllowedAt;
    private TimeSpan sentBackSince;

    public FloodingQueue(RouterContext router, OspfInterface link, NextHop neighbour)
    {
        this.router = router;
        this.link = link;
        this.neighbour = neighbour;
        database = link.Area.Database;
        sendUpdates = router.Timers.Create(SendUpdates);
        sendPaced = router.Timers.Create(SendPaced);
        sendAcks = router.Timers.Create(SendAcks);
        retransmit = router.Timers.Create(Retransmit);
    }

    public int Unacknowledged { get; private set; }

    private TimeSpan RetransmitInterval => link.Settings.RetransmitInterval;

    private TimeSpan PromptInterval => RetransmitInterval < MinLsArrival ? RetransmitInterval : MinLsArrival;

    public bool Awaits(StoredLsa lsa) => lsa.Slot / 64 < listed.Length && (listed[lsa.Slot / 64] & Bit(lsa.Slot)) != 0;

    public void Flood(StoredLsa lsa) => Flood(lsa, FirstWait(lsa));

    /// <summary>Answers an older instance with ours, at most once in <see cref="MinLsArrival"/> (13, step 8).</summary>
    public void SendBack(StoredLsa lsa)
    {
        if (router.Now - sentBackSince >= MinLsArrival)
        {
            sentBack.Clear();
            sentBackSince = router.Now;
        }

        if (sentBack.Add((lsa.Key, lsa.Lsa.Header.Sequence)))
        {
            SendOnce(lsa);
        }
    }

    /// <summary>An instance that the neighbour may discard for coming too soon is repeated as soon as it would be taken.</summary>
    private TimeSpan FirstWait(StoredLsa lsa) => lsa.FollowsClosely ? PromptInterval : RetransmitInterval;

    private TimeSpan ResendAt(StoredLsa lsa) => postponed.GetValueOrDefault(lsa.Slot, lsa.InstalledAt + FirstWait(lsa));

    private void Flood(StoredLsa lsa, TimeSpan repeatAfter)
    {
        if (lsa.Slot / 64 >= listed.Length)
        {
            Array.Resize(ref listed, 1 + (lsa.Slot * 5 / 4 / 64));
        }

        Forget(lsa);
        Unacknowledged++;
        listed[lsa.Slot / 64] |= Bit(lsa.Slot);
        var held = allowedAt.Count == 0 ? TimeSpan.Zero : allowedAt.GetValueOrDefault(lsa.Slot) - router.Now;
        repeatAfter = held > TimeSpan.Zero ? held : repeatAfter;
        if (router.Now + repeatAfter != lsa.InstalledAt + FirstWait(lsa))
        {
            postponed[lsa.Slot] = router.Now + repeatAfter;
        }
        retransmit.Within(repeatAfter);
        if (held > TimeSpan.Zero)
        {
            return;
        }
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
        postponed.Remove(lsa.Slot);
        Unacknowledged--;
        return true;
    }

    public void Acknowledge(in LsaHeader header)
    {
        acks.Add(header);
        sendAcks.Within(PromptInterval / 20);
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
        listed = [];
        postponed.Clear();
        Unacknowledged = 0;
        updates.Clear();
        paced.Clear();
        acks.Clear();
    }

    private static ulong Bit(int slot) => 1UL << (slot % 64);

    private IEnumerable<StoredLsa> Listed()
    {
        for (var word = 0; word < listed.Length; word++)
        {
            for (var bits = listed[word]; bits != 0; bits &= bits - 1)
            {
                if (database.At((64 * word) + BitOperations.TrailingZeroCount(bits)) is { } lsa)
                {
                    yield return lsa;
                }
            }
        }
    }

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
            var first = next;
            var length = CountField;
            do
            {
                var stored = updates[next++];
                if (link.Port.Config.Ospf.LsaInterval is { Ticks: > 0 } interval)
                {
                    allowedAt[stored.Slot] = router.Now + interval;
                }
                stored.Lsa.WriteTo(
                    link.Body[length..],
                    (ushort)Math.Min(StoredLsa.MaxAge, stored.Age(router.Now) + InfTransDelay)
                );
                length += stored.Lsa.Header.Length;
            } while (next < updates.Count && length + updates[next].Lsa.Header.Length <= link.BodyRoom);

            BinaryPrimitives.WriteInt32BigEndian(link.Body, next - first);
            link.Send(OspfPacketType.LinkStateUpdate, length, neighbour);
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
        foreach (var lsa in Listed().Where(lsa => ResendAt(lsa) <= router.Now).OrderBy(lsa => lsa.Key))
        {
            Flood(lsa, RetransmitInterval);
        }

        if (Listed().Min(lsa => (TimeSpan?)ResendAt(lsa)) is { } next)
        {
            retransmit.Within(next - router.Now);
        }
    }
}

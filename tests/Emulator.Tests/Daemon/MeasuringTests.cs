using System.Net;
using System.Net.NetworkInformation;
using CsCheck;
using Emulator.Daemon.Hosting;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Monitoring;
using Emulator.Daemon.Records;
using Emulator.Router.Runtime;
using Emulator.Tests.Support;
using Emulator.Wire;
using PacketDotNet;

namespace Emulator.Tests.Daemon;

public sealed class MeasuringTests
{
    [Fact]
    public void An_outage_is_the_probes_that_never_came() =>
        Gen
            .Bool.Array[0, 60]
            .Holds(arrives =>
            {
                var outages = Meter([
                    0,
                    .. arrives.Index().Where(probe => probe.Item).Select(probe => probe.Index + 1),
                    .. Enumerable.Range(arrives.Length + 1, 600),
                ]);
                var runs = string.Concat(arrives.Select(arrived => arrived ? ' ' : 'x'))
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries);

                Assert.Equal(
                    runs.Select(run => ((long)run.Length, Milliseconds(run.Length))),
                    outages.Select(outage => (outage.LostProbes, outage.Outage))
                );
            });

    [Fact]
    public void Probes_that_are_overtaken_are_not_lost() =>
        Assert.Empty(Meter([0, 1, 5, 2, 6, 3, 7, 4, .. Enumerable.Range(8, 600)]));

    [Fact]
    public void A_stall_of_the_machine_is_not_held_against_neighbours()
    {
        var clock = new RouterClock(TimeSpan.Zero);
        Assert.Null(clock.Move(Milliseconds(5), deadline: Milliseconds(10)));

        Assert.Equal(Milliseconds(90), clock.Move(Milliseconds(100), deadline: Milliseconds(10)));
        Assert.Equal(Milliseconds(11), clock.Time);
        Assert.Equal(Milliseconds(110), clock.When(Milliseconds(21)));
    }

    [Fact]
    public void An_offloaded_checksum_is_finished_and_a_wrong_one_stays() =>
        Gen.Select(Gen.Bool, Gen.Byte.Array[0, 200])
            .Holds(sample =>
            {
                var (isTcp, payload) = sample;
                TransportPacket segment = isTcp ? new TcpPacket(1, 2) : new UdpPacket(1, 2);
                segment.PayloadData = payload;
                var packet = new IPv4Packet(IPAddress.Parse("10.128.1.2"), IPAddress.Parse("10.128.3.2"))
                {
                    PayloadPacket = segment,
                };
                var ethernet = new EthernetPacket(
                    new PhysicalAddress(new byte[6]),
                    new PhysicalAddress(new byte[6]),
                    EthernetType.IPv4
                )
                {
                    PayloadPacket = packet,
                };
                ethernet.UpdateCalculatedValues();
                segment.Checksum = isTcp
                    ? ((TcpPacket)segment).CalculateTcpChecksum()
                    : ((UdpPacket)segment).CalculateUdpChecksum();
                var right = ethernet.Bytes.ToArray();

                // The addresses' words, the protocol and the length.
                segment.Checksum = (ushort)(0x0A80 + 0x0102 + 0x0A80 + 0x0302 + (int)packet.Protocol + segment.TotalPacketLength);
                var offloaded = ethernet.Bytes.ToArray();
                OffloadedChecksum.Complete(offloaded);
                Assert.Equal(right, offloaded);

                segment.Checksum = 1;
                var wrong = ethernet.Bytes.ToArray();
                OffloadedChecksum.Complete(wrong);
                Assert.Equal(ethernet.Bytes, wrong);

                // Nor does a damaged frame throw.
                OffloadedChecksum.Complete(Fuzz.Damage(right, new Random(payload.Length)));
            });

    private static TimeSpan Milliseconds(int count) => TimeSpan.FromMilliseconds(count);

    /// <param name="numbers">In order of arrival. They were sent a millisecond apart.</param>
    private static List<OutageMeasured> Meter(int[] numbers)
    {
        List<RouterEvent> reported = [];
        var (meter, packet) = (new OutageMeter(reported.Add), new byte[Probe.PacketLength]);
        foreach (var (index, number) in numbers.Index())
        {
            new Probe(new Ipv4(1), 1, Series: 1, number, Milliseconds(number)).Write(packet);
            meter.Receive(Milliseconds(index), packet.AsSpan(Ipv4Header.ShortestLength + Udp.HeaderLength));
        }

        return [.. reported.Cast<OutageMeasured>()];
    }
}

using BenchmarkDotNet.Attributes;
using Emulator.Router.Configuration;
using Emulator.Router.Forwarding;
using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Benchmarks;

/// <summary>A 64-byte packet into a tunnel, up to the finished Ethernet frame: over one LSP, and hashed over five.</summary>
public class MultipathBenchmarks
{
    private const int Flows = 4096;
    private const int Length = 64;
    private const int Paths = 5;

    private readonly byte[] packets = new byte[Flows * Length];
    private readonly TunnelEntrance single = new();
    private readonly TunnelEntrance spread = new() { Spread = new BucketTable(Paths) };
    private Forwarder forwarder = null!;

    [GlobalSetup]
    public void Prepare()
    {
        InterfaceConfig[] interfaces =
        [
            .. Enumerable
                .Range(0, Paths)
                .Select(port => new InterfaceConfig(
                    $"eth{port}",
                    new Ipv4Prefix(Ipv4.Parse($"10.0.{port}.1"), 30),
                    new Mac(0x0200_0000_0001)
                )),
        ];
        var router = new RouterContext(new RouterConfig("R", Ipv4.Parse("10.255.0.1"), interfaces), new Sink());
        forwarder = new Forwarder(router, new LabelTable(16), routes: null!, local: null!);
        foreach (var port in router.Ports)
        {
            var next = port.NextHop(new Ipv4(port.Address.Value + 1));
            port.Carrier = true;
            next.Learn(new Mac(0x0200_0000_0002));
            single.Hop = spread.Spread!.Hops[port.Index] = new LabelHop(next, 1000 + port.Index);
        }

        spread.Spread!.Split([0.3, 0.25, 0.2, 0.15, 0.1]);
        var random = new Random(1);
        for (var flow = 0; flow < Flows; flow++)
        {
            var (source, destination) = (new Ipv4((uint)random.Next()), new Ipv4((uint)random.Next()));
            var packet = packets.AsSpan(flow * Length, Length);
            Udp.Write(packet[Ipv4Header.ShortestLength..], source, destination, (ushort)random.Next(), 443);
            new Ipv4Header(source, destination, IpProtocol.Udp, 64).Write(packet, Length - Ipv4Header.ShortestLength);
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Flows)]
    public void Push() => PushAll(single);

    [Benchmark(OperationsPerInvoke = Flows)]
    public void HashLookUpAndPush() => PushAll(spread);

    private void PushAll(TunnelEntrance entrance)
    {
        for (var flow = 0; flow < Flows; flow++)
        {
            forwarder.Push(entrance, packets.AsSpan(flow * Length, Length), ttl: 63);
        }
    }

    private sealed class Sink : IRouterHost
    {
        public void Transmit(int port, ReadOnlySpan<byte> frame) { }

        public void Deliver(int udpPort, ReadOnlySpan<byte> payload) { }

        public void Report(RouterEvent routerEvent) { }
    }
}

using System.Numerics;
using Emulator.Router.Configuration;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>Compares a neighbour's packets with an interface's settings (RFC 2328, 8.2 and 10.5).</summary>
internal static class HelloChecks
{
    /// <summary>What any packet shows, apart from authentication.</summary>
    public static IEnumerable<Difference> OfHeader(OspfInterface link, OspfHeader header, Ipv4 source, Ipv4 routerId)
    {
        var subnet = link.Port.Config.Address;
        return
        [
            .. Difference.Of("area", link.Settings.Area.Value, header.Area.Value, area => $"{new Ipv4((uint)area)}"),
            .. header.RouterId == routerId
                ? [new("router id", (int)routerId.Value, (int)routerId.Value, $"both routers have the id {routerId}")]
                : Array.Empty<Difference>(),
            .. subnet.Contains(source)
                ? Array.Empty<Difference>()
                :
                [
                    new(
                        "subnet",
                        (int)subnet.Address.Value,
                        (int)source.Value,
                        $"its address {source} is outside our subnet {subnet.Network}/{subnet.Length}"
                    ),
                ],
        ];
    }

    /// <summary>What makes a router ignore a hello. On a point-to-point link the mask is not compared.</summary>
    public static IEnumerable<Difference> OfHello(OspfInterface link, Hello hello) =>
        [
            .. Difference.Of("hello interval", (long)link.Settings.HelloInterval.TotalSeconds, hello.HelloInterval, Seconds),
            .. Difference.Of("dead interval", (long)link.Settings.DeadInterval.TotalSeconds, hello.DeadInterval, Seconds),
            .. Difference.Of("E option", OspfInterface.ExternalRouting, hello.Options & OspfInterface.ExternalRouting, bit =>
                bit == 0 ? "clear (a stub area)" : "set"
            ),
            .. link.IsBroadcast
                ? Difference.Of(
                    "mask",
                    link.Port.Config.Address.Length,
                    BitOperations.PopCount(hello.NetworkMask.Value),
                    length => $"/{length}"
                )
                : [],
        ];

    /// <summary>
    /// No field holds the network type, so it shows only in whether the neighbour names a designated router. The two routers may
    /// even become adjacent, but they describe the link differently, and no route crosses it.
    /// </summary>
    /// <param name="hasHadTimeToElect">Whether the neighbour has been hearing us for longer than a broadcast interface waits.</param>
    public static IEnumerable<Difference> OfNetworkType(OspfInterface link, Hello hello, bool hasHadTimeToElect)
    {
        var theirs =
            hello.Designated != default ? NetworkType.Broadcast
            : hasHadTimeToElect && link.Designation.Designated != default ? NetworkType.PointToPoint
            : link.Settings.Network;
        return Difference.Of("network type", (long)link.Settings.Network, (long)theirs, type =>
            type == (long)NetworkType.Broadcast ? "broadcast" : "point-to-point"
        );
    }

    public static IEnumerable<Difference> OfAuthenticationType(int ours, int theirs) =>
        Difference.Of("authentication type", ours, theirs, type => type switch
            {
                0 => "none",
                1 => "a plain password",
                OspfHeader.CryptographicAuthentication => "a keyed digest",
                _ => $"{type}",
            });

    private static string Seconds(long seconds) => $"{seconds} s";
}

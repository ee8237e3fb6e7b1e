using System.Buffers.Binary;
using System.Security.Cryptography;
using Emulator.Protection.Recovery.Segments;
using Emulator.Router.Configuration;
using Emulator.Wire;

namespace Emulator.Router.Recovery.Segments.Domains;

/// <summary>
/// The names by which a domain's inside is known outside it: keyed hashes in the reserved block 240.0.0.0/4. Like a path key (RFC
/// 5520) an alias means something only to its own domain, but any router there can compute it, and none has to store it.
/// </summary>
internal sealed class Aliases(DomainConfig domain)
{
    private const uint Block = 0xF000_0000;

    private readonly Dictionary<uint, uint> known = [];

    /// <summary>The group for failures that no intra-path meets.</summary>
    public Risk Rest => new(RiskKind.Group, Block | ((uint)domain.Number << 16));

    public static bool Is(uint value) => value >= Block;

    /// <summary>On the wire a group is an SRLG whose number is an alias.</summary>
    public static FailureId ToWire(Risk risk) =>
        new(
            risk.Kind switch
            {
                RiskKind.Link => FailureKind.Link,
                RiskKind.Router => FailureKind.Router,
                _ => FailureKind.Srlg,
            },
            risk.Id
        );

    public static Risk FromWire(FailureId failure) =>
        new(
            failure.Kind switch
            {
                FailureKind.Link => RiskKind.Link,
                FailureKind.Router => RiskKind.Router,
                _ => Is(failure.Value) ? RiskKind.Group : RiskKind.Srlg,
            },
            failure.Value
        );

    public Ipv4 Of(Ipv4 address) =>
        new(known.TryGetValue(address.Value, out var alias) ? alias : known[address.Value] = Hash([address]));

    /// <summary>The same links give the same name, so a virtual edge keeps it from one mapping to the next.</summary>
    public Ipv4 OfPath(Ipv4[] hops) => new(Hash([default, .. hops]));

    /// <summary>Two groups whose hashes collide count as one, which costs some sharing and nothing else.</summary>
    public Risk OfGroup(Ipv4 routerOrLink) => Rest with { Id = Rest.Id | (Of(routerOrLink).Value & ushort.MaxValue) };

    public bool IsOwnGroup(Risk risk) => risk.Kind == RiskKind.Group && risk.Id >> 16 == Rest.Id >> 16;

    private uint Hash(Ipv4[] addresses)
    {
        var text = new byte[4 * (addresses.Length + 1)];
        var writer = new WireWriter(text);
        writer.U32((uint)domain.Secret);
        foreach (var address in addresses)
        {
            writer.Address(address);
        }

        return Block | BinaryPrimitives.ReadUInt32BigEndian(HMACSHA256.HashData(text.AsSpan(0, 4), text.AsSpan(4)));
    }
}

using Emulator.Wire;

namespace Emulator.Router.Configuration;

/// <summary>Makes a router part of a domain that hides its inside from the others.</summary>
/// <param name="Number">Below <see cref="MostDomains"/>.</param>
/// <param name="Secret">Keys the aliases by which other domains know this one's virtual edges and groups.</param>
/// <param name="Blocks">Which domain holds which router ids: the reachability that BGP would give.</param>
internal sealed record DomainConfig(ushort Number, int Secret, IReadOnlyList<AddressBlock> Blocks)
{
    public const int MostDomains = 1 << 12;
}

internal sealed record AddressBlock(Ipv4 First, Ipv4 Last, ushort Domain);

using Emulator.Model;
using Emulator.Protection;
using Emulator.Router;
using Emulator.Router.Configuration;

namespace Emulator.Labs;

/// <summary>
/// What routers are told of domains. Unless the scheme hides them from each other, all routers flood together.
/// </summary>
internal sealed class DomainAddressing
{
    private readonly DomainLayout layout;
    private readonly List<AddressBlock> blocks = [];

    public DomainAddressing(Lab lab)
    {
        layout = new DomainLayout(lab.Network, flat: !AreHidden(lab));
        if (layout.Names.Count > DomainConfig.MostDomains)
        {
            throw new InputException(
                lab.Name,
                $"The network has {layout.Names.Count:N0} domains.",
                $"Routers take {DomainConfig.MostDomains:N0}."
            );
        }

        if (layout.Names.Count > 1 && lab.OnlyRfc3209 is [var plain, ..])
        {
            throw new InputException(
                lab.Name,
                $"{plain} knows only RFC 3209, and domains that hide their insides need RFC 4873 and our own objects at every hop.",
                "Remove signalling.only-rfc3209, or choose a scheme that does not hide domains."
            );
        }

        for (var router = 0; router < lab.Network.Routers.Count; router++)
        {
            var id = Addressing.RouterId(router);
            var domain = (ushort)layout.DomainOf(router);
            if (blocks is [.., var last] && last.Domain == domain)
            {
                blocks[^1] = last with { Last = id };
            }
            else
            {
                blocks.Add(new AddressBlock(id, id, domain));
            }
        }
    }

    public static bool AreHidden(Lab lab) =>
        Families.FindScheme(lab.Settings.Protection.Scheme)?.Create(SchemeOptions.Defaults)
            is { HidesDomains: true, IsPlanOnly: false };

    public bool IsForeign(int arc) => layout.Crosses(arc);

    /// <param name="secret">Gives a domain's secret by its number.</param>
    public DomainConfig? Config(int router, Func<int, int> secret) =>
        layout.Names.Count > 1
            ? new DomainConfig((ushort)layout.DomainOf(router), secret(layout.DomainOf(router)), blocks)
            : null;
}

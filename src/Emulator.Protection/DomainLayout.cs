using Emulator.Model;

namespace Emulator.Protection;

/// <summary>
/// Which routers are in which domain. Routers that name none form one together; border routers follow from the links.
/// </summary>
internal sealed class DomainLayout
{
    private readonly int[] domains;
    private readonly bool[] borders;

    /// <param name="flat">Takes the whole network as one domain, whatever its routers say.</param>
    public DomainLayout(Network network, bool flat = false)
    {
        Network = network;
        string[] named = [.. network.Routers.Select(router => flat ? "" : router.Domain ?? "")];
        string[] names = [.. named.Distinct()];
        Names = names;
        domains = Array.ConvertAll(named, name => Array.IndexOf(names, name));
        borders = new bool[domains.Length];
        foreach (var link in network.Links.Where(link => domains[link.A] != domains[link.B]))
        {
            borders[link.A] = borders[link.B] = true;
        }
    }

    public Network Network { get; }

    /// <summary>By domain number, in order of first appearance.</summary>
    public IReadOnlyList<string> Names { get; }

    public int DomainOf(int router) => domains[router];

    public bool IsBorder(int router) => borders[router];

    public bool Crosses(int arc) => domains[Network.From(arc)] != domains[Network.To(arc)];

    public bool IsInside(int arc, int domain) => domains[Network.From(arc)] == domain && !Crosses(arc);

    public int[] Routers(int domain) => [.. Enumerable.Range(0, domains.Length).Where(router => domains[router] == domain)];

    public int[] Borders(int domain) => Array.FindAll(Routers(domain), IsBorder);
}

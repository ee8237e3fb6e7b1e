using Emulator.Model;

namespace Emulator.Labs;

internal static class Targets
{
    /// <summary>A failure as <c>--fail</c> takes it. One of several parallel links goes by its name.</summary>
    public static string Of(Failure failure, Network network)
    {
        if (failure.Scope != FailureScope.Link)
        {
            return $"{(failure.Scope == FailureScope.Router ? "router" : "srlg")}:{failure.Name}";
        }

        var link = network.Links[failure.Links[0]];
        return network.Leaving(link.A).ToArray().Count(arc => network.To(arc) == link.B) > 1
            ? $"link:{link.Name}"
            : $"link:{network.Routers[link.A].Name},{network.Routers[link.B].Name}";
    }
}

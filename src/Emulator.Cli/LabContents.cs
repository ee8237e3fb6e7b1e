using Emulator.Labs;
using Emulator.Model;

namespace Emulator.Cli;

internal static class LabContents
{
    public static string Of(Lab lab) =>
        $"{Plural.Of(lab.Network.Routers.Count, "router")}, "
        + $"{Plural.Of(lab.Network.Links.Count, "link")}, {Plural.Of(lab.Tunnels.Count, "tunnel")}";
}

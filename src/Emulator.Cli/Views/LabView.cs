using Emulator.Labs;
using Emulator.Model;

namespace Emulator.Cli.Views;

internal static class LabView
{
    public static string Contents(Lab lab) =>
        $"{Plural.Of(lab.Network.Routers.Count, "router")}, "
        + $"{Plural.Of(lab.Network.Links.Count, "link")}, {Plural.Of(lab.Tunnels.Count, "tunnel")}";
}

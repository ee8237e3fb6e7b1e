using Emulator.Daemon.Linux;
using Emulator.Live.Layout;

namespace Emulator.Live.Machine;

/// <summary>The machine's FRRouting as one router of a lab, with all its files in the lab's folder.</summary>
internal sealed class FrrRouter(LabSite site, int router)
{
    /// <summary>
    /// The mounts are private to the process, and keep it out of the folders of an FRRouting that runs on the host.
    /// </summary>
    public const string Confined = "mount --bind \"$1\" /var/tmp && mount --bind \"$1\" /var/run/frr && shift && exec \"$@\"";

    public string Home => site.Folder[$"{site.Blueprint.Nodes[router]}.frr"];

    public bool IsRunning => LabProcesses.Using(Home + "/").Count > 0;

    public void Start()
    {
        Doctor.Frr.Demand();
        Directory.CreateDirectory("/var/run/frr");
        Directory.CreateDirectory(Home);
        Array.ForEach(Directory.GetFiles(Home), File.Delete);
        File.WriteAllText(In("vtysh.conf"), "");
        site.Folder.Write(In("frr.conf"), FrrConfig.Of(site.Blueprint, router), secret: true);
        Programs.Run("chown", ["-R", "frr:frr", Home]);

        // From version 9 on, zebra takes its configuration through mgmtd.
        foreach (var daemon in ((string[])["mgmtd", "zebra", "bfdd", "ospfd"]).Where(name => Programs.Find(name) is not null))
        {
            using var process = Programs.Detach(
                [
                    Programs.Find("ip")!,
                    "netns",
                    "exec",
                    site.Wiring.Namespace(router),
                    "/bin/sh",
                    "-c",
                    Confined,
                    "sh",
                    Home,
                    Programs.Find(daemon)!,
                    "--pid_file",
                    In($"{daemon}.pid"),
                    "--vty_socket",
                    Home,
                    "--vty_port",
                    "0",
                    "--config_file",
                    "/dev/null",
                    "--log",
                    "stdout",
                ],
                site.LogOf(router)
            );
            for (var until = Clock.Now + TimeSpan.FromSeconds(30); !Path.Exists(In($"{daemon}.vty")); Thread.Sleep(10))
            {
                if (Clock.Now > until)
                {
                    throw site.Died(router);
                }
            }

            if (daemon == "bfdd")
            {
                Urgency.FavourBfdOf(process.Id);
            }
        }

        // Each line takes effect at once, and an adjacency that forms before opaque LSAs are turned on may never get them.
        string[] shell = ["--vty_socket", Home, "--config_dir", Home];
        Programs.Run("vtysh", [.. shell, "-c", "configure terminal", "-c", "router ospf", "-c", "capability opaque"]);
        Programs.Run("vtysh", [.. shell, "--inputfile", In("frr.conf")]);
    }

    public void Kill() => LabProcesses.End(Home + "/", TimeSpan.Zero);

    private string In(string file) => Path.Combine(Home, file);
}

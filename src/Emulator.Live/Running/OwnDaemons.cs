using System.Diagnostics;
using Emulator.Daemon.Configuration;
using Emulator.Labs;
using Emulator.Live.Layout;
using Emulator.Live.Machine;
using Emulator.Router.Configuration;

namespace Emulator.Live.Running;

/// <summary>The daemons, namespaces and links of one run, which end with it.</summary>
internal sealed class OwnDaemons : IRouterSource
{
    private readonly Dictionary<int, Process> processes = [];

    public OwnDaemons(Lab lab)
    {
        var name = $"{new SafeNames().Take(lab.Name, "lab")}-{Environment.ProcessId}-{Environment.CurrentManagedThreadId}";
        Site = LabSite.Make(new Blueprint(lab, Extras.None), name, supervised: true);
    }

    public LabSite Site { get; }

    public void Start(int router, RouterConfig config, IReadOnlyList<Fault> faults)
    {
        var daemon = Site.Blueprint.Config(router, config);
        Site.Configure(
            router,
            daemon with
            {
                Wires = [.. daemon.Wires.Zip(faults, (wire, fault) => wire with { Fault = fault })],

                // The session sends its own probes.
                Daemon = daemon.Daemon with
                {
                    ProbeInterval = TimeSpan.Zero,
                },
            }
        );
        processes[router] = Site.Start(router);
    }

    public DaemonChannel Connect(int router) => DaemonChannel.To(processes[router]);

    /// <summary>SIGKILL. It does not wait, since probes are due.</summary>
    public void Kill(int router)
    {
        if (processes.Remove(router, out var process))
        {
            process.Kill();
            process.Dispose();
        }
    }

    public void Dispose()
    {
        processes.Values.ToList().ForEach(process => process.Dispose());
        Site.Remove();
    }
}

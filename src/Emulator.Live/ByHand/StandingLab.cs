using Emulator.Daemon.Configuration;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Records;
using Emulator.Labs;
using Emulator.Live.Machine;
using Emulator.Model;

namespace Emulator.Live.ByHand;

/// <summary>A lab that <c>up</c> has left running. Anyone may look at it; a change needs root.</summary>
internal sealed class StandingLab(LabSite site) : IDisposable
{
    public LabSite Site => site;

    public Network Network => site.Blueprint.Network;

    /// <param name="name">Null when only one is up.</param>
    public static StandingLab Open(string? name) =>
        new(
            LabSite.Open(
                Find(name) ?? throw new InputException("mplsemu", "No lab is up.", "Start one with: sudo mplsemu up LAB")
            )
        );

    /// <summary>Null if no name is given and no lab is up. Labs that belong to a run count only when there is no other.</summary>
    public static LabFolder? Find(string? name)
    {
        var all = LabFolder.All();
        var names = string.Join(", ", all.Select(folder => folder.Name));
        if (name is not null)
        {
            return all.Find(folder => folder.Name == name)
                ?? all.Find(folder => folder.Name == new SafeNames().Take(name, "lab"))
                ?? throw new InputException(
                    name,
                    "No lab of this name is up.",
                    all.Count > 0 ? $"These are: {names}." : "None is."
                );
        }

        return (all.FindAll(folder => folder.Manifest?.IsSupervised != true) is [_, ..] standing ? standing : all) switch
        {
            [] => null,
            [var only] => only,
            _ => throw new InputException("mplsemu", $"Several labs are up: {names}.", "Name one with --lab."),
        };
    }

    public ManagementClient Client(int router) => new(site.Endpoint(router), site.Token());

    /// <summary>Changes a router's file, which is what it restarts from. Returns the file's content before and after.</summary>
    public (DaemonConfig Before, DaemonConfig After) Reconfigure(int router, Func<DaemonConfig, DaemonConfig> change)
    {
        var before = ConfigFile.Load(site.ConfigFileOf(router));
        var after = change(before);
        site.Configure(router, after);
        return (before, after);
    }

    /// <summary>Null unless the lab is paced, and its process answers.</summary>
    public Pace? Pace() => site.Blueprint.Extras.Paced ? Client(site.Blueprint.PacedRouters.First()).Pace() : null;

    public bool IsRunning(int router) =>
        site.Blueprint.IsPaced(router) ? Pace()?.Stopped.Contains(router) == false
        : site.Blueprint.IsOurs(router) ? LabProcesses.Using(site.ConfigFileOf(router)).Count > 0
        : new FrrRouter(site, router).IsRunning;

    public void Kill(int router)
    {
        if (site.Blueprint.IsPaced(router))
        {
            Client(router).Stop();
        }
        else if (site.Blueprint.IsOurs(router))
        {
            LabProcesses.End(site.ConfigFileOf(router), TimeSpan.Zero);
        }
        else
        {
            new FrrRouter(site, router).Kill();
        }
    }

    /// <summary>Returns once it answers.</summary>
    public void Restart(int router)
    {
        if (!site.Blueprint.IsOurs(router))
        {
            new FrrRouter(site, router).Start();
            return;
        }

        var isHosted = site.Blueprint.IsPaced(router) && LabProcesses.Using(site.WholeLab).Count > 0;
        if (isHosted)
        {
            Client(router).Start();
        }

        using var daemon = isHosted ? null : site.Start(router);
        for (var until = Clock.Now + TimeSpan.FromMinutes(2); Client(router).Status() is null; Thread.Sleep(20))
        {
            if (daemon?.HasExited == true || Clock.Now > until)
            {
                throw site.Died(router);
            }
        }
    }

    public void Dispose() => site.Dispose();
}

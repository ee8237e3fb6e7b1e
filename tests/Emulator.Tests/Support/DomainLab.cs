using Emulator.Experiments.Judging;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Configuration;
using Emulator.Simulation;

namespace Emulator.Tests.Support;

/// <summary>Routers in virtual time under a segment scheme, which a test breaks and looks into.</summary>
internal sealed class DomainLab
{
    public DomainLab(Lab lab, FrameTap? tap = null)
    {
        Network = new VirtualNetwork(lab);
        Network.Transmitted += tap;
        Session = new LabSession(lab, Network);
        Run = new LabRun(Session);
        Assert.Null(Session.Settle());
    }

    public VirtualNetwork Network { get; }

    public LabSession Session { get; }

    public LabRun Run { get; }

    public Plan Plan => NetworkSnapshot.Of(Session).Plan;

    /// <summary>Without BFD, whose frames would be most of the work, and with short waits.</summary>
    public static Lab Of(
        Network network,
        IReadOnlyList<Tunnel> tunnels,
        string scheme,
        Against against,
        params (string, string)[] options
    ) =>
        new("domains", network, tunnels)
        {
            SettleTimeout = TimeSpan.FromMinutes(2),
            Settings = new RouterSettings
            {
                Protection = new ProtectionSettings
                {
                    Scheme = scheme,
                    Against = against,
                    Options = options.ToDictionary(),
                    WaitToRestore = TimeSpan.FromMilliseconds(300),
                },
                Detection = new DetectionSettings { Bfd = null },
            },
        };

    /// <summary>Applies an event, and returns the state in which the routers come to rest.</summary>
    public Plan After(params LabEvent[] events)
    {
        foreach (var each in events)
        {
            Session.Approach(Network.Now - Session.Origin + TimeSpan.FromMilliseconds(30));
            Session.Apply(each);
        }

        Assert.Null(Session.Settle());
        return Plan;
    }

    public Plan Fail(Failure failure) => After(new FailEvent(default, $"{failure}", failure));

    public Plan Repair(Failure failure) => After(new RepairEvent(default, $"{failure}", failure));

    /// <summary>Removes all tunnels, and asserts that no router is left with an LSP, a label or a booking.</summary>
    public void AssertEmpties()
    {
        var plan = After([.. Session.Lab.Tunnels.Select(tunnel => new RemoveEvent(default, tunnel.Name))]);
        Assert.Equal(0, plan.Working.Sum() + plan.Spare.Sum());
        Assert.All(NetworkSnapshot.Of(Session).Routers, router => Assert.Equal(0, router!.Lsps.Count + router.Labels.Count));
    }
}

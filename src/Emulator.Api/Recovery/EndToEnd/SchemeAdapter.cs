using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd;
using Emulator.Protection.Recovery.EndToEnd.Backups;
using Emulator.Simulation.Sweeping;
using Emulator.Wire;

namespace Mplsemu;

/// <summary>A user's scheme as one of ours.</summary>
internal sealed class SchemeAdapter : IOnlineScheme, IOwnScheme
{
    private readonly IBackupScheme scheme;
    private readonly Emulator.Labs.Lab lab;
    private readonly Addressing addressing;

    /// <summary>What copies are made from. The planner asks the user's object, and what that learns must not reach a router.</summary>
    private readonly IBackupScheme template;

    public SchemeAdapter(IBackupScheme scheme, Emulator.Labs.Lab lab)
        : this(scheme, CopyOf(scheme), lab, new Addressing(lab)) { }

    private SchemeAdapter(IBackupScheme scheme, IBackupScheme template, Emulator.Labs.Lab lab, Addressing addressing)
    {
        this.scheme = scheme;
        this.template = template;
        this.lab = lab;
        this.addressing = addressing;
    }

    public string Name => scheme.Name;

    public Reservation Reservation => Reservation.Shared;

    public Plan Plan(PlanRequest request) => SuccessivePlanner.InOrder(this, request);

    public IOwnScheme Copy()
    {
        var copy = CopyOf(template);
        return new SchemeAdapter(copy, copy, lab, addressing);
    }

    public Route? Backup(NetworkState state, BackupRequest request)
    {
        var question = new BackupQuestion(state, request, arc => Names(state.Network, arc));
        return scheme.Choose(question) is not { } path ? null
            : question.IsAnsweredBy(path) ? new Route([.. path.Select(arc => arc.Index)])
            : throw new InvalidOperationException(
                $"The scheme {Name} gave tunnel {question.Tunnel} a backup that is no loop-free path of usable arcs between its ends, within its constraints."
            );
    }

    /// <summary>Callbacks and whatever holds a resource lead out of the scheme, as to a log, and stay as they are.</summary>
    private static IBackupScheme CopyOf(IBackupScheme original) =>
        DeepCopy.Of(original, keep: part => part is Delegate or IDisposable or Thread or System.Globalization.CultureInfo);

    /// <summary>A head-end calls a link by the lower of its addresses, which is that of its first end.</summary>
    private (string, string, string) Names(Network view, int arc)
    {
        var network = lab.Network;
        var known = view == network ? arc : addressing.ArcOf(Ipv4.Parse(view.LinkOf(arc).Name))!.Value + Arc.Side(arc);
        return (network.LinkOf(known).Name, network.Routers[network.From(known)].Name, network.Routers[network.To(known)].Name);
    }
}

using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd;
using Emulator.Wire;

namespace Mplsemu;

/// <summary>A user's scheme as one of ours.</summary>
internal sealed class SchemeAdapter(IBackupScheme scheme, Emulator.Labs.Lab lab) : IOwnScheme
{
    private readonly Addressing addressing = new(lab);

    public string Name => scheme.Name;

    public Reservation Reservation => Reservation.Shared;

    public Plan Plan(PlanRequest request) => SuccessivePlanner.InOrder(this, request);

    public Route? Backup(NetworkState state, BackupRequest request)
    {
        var question = new BackupQuestion(state, request, arc => Names(state.Network, arc));
        return scheme.Choose(question) is not { } path ? null
            : question.IsAnsweredBy(path) ? new Route([.. path.Select(arc => arc.Index)])
            : throw new InvalidOperationException(
                $"The scheme {Name} gave tunnel {question.Tunnel} a backup that is no loop-free path of usable arcs between its ends."
            );
    }

    /// <summary>A head-end calls a link by the lower of its addresses, which is that of its first end.</summary>
    private (string, string, string) Names(Network view, int arc)
    {
        var network = lab.Network;
        var known = view == network ? arc : addressing.ArcOf(Ipv4.Parse(view.LinkOf(arc).Name))!.Value + Arc.Side(arc);
        return (network.LinkOf(known).Name, network.Routers[network.From(known)].Name, network.Routers[network.To(known)].Name);
    }
}

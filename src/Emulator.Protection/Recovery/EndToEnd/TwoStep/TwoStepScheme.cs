using Emulator.Model;
using Emulator.Protection.Paths;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;

namespace Emulator.Protection.Recovery.EndToEnd.TwoStep;

/// <summary>Li and Yeung's two steps (section IV): a widest shortest working path, then a shortest widest backup.</summary>
/// <param name="Delta">δ: the backup may use any arc that is at least this share of the widest path's width T.</param>
internal abstract record TwoStepScheme(string Name, bool FallsBack, double Delta) : ArrivalScheme(Name, FallsBack)
{
    protected static SchemeOption DeltaOption(double byDefault) =>
        SchemeOption.Number(
            "delta",
            byDefault,
            0,
            1,
            "δ: a backup may use any link that is at least this share of the widest backup's width"
        );

    /// <summary>Section IV-B: an arc is as wide as its residual bandwidth R_l.</summary>
    protected override Route? ChooseWorking(NetworkState state, Tunnel tunnel)
    {
        var arcs = new long[state.Network.ArcCount];
        for (var arc = 0; arc < arcs.Length; arc++)
        {
            arcs[arc] = state.Network.Allows(tunnel, arc) ? state.Residual(arc) : -1;
        }

        if (Bottleneck.Widest(state.Network, tunnel, arcs, tunnel.Bandwidth, amongShortest: true) is not { } width)
        {
            return null;
        }

        for (var arc = 0; arc < arcs.Length; arc++)
        {
            arcs[arc] = arcs[arc] >= width ? tunnel.Constraints.MetricOf(state.Network, arc) : PathSearch.Forbidden;
        }

        return state.Search.Cheapest(tunnel, arcs);
    }

    /// <summary>Sections IV-C and IV-D: an arc is as wide as S_l(a) = γ_l(a) + R_l, equations (1) and (3).</summary>
    protected override Route? ChooseBackup(NetworkState state, BackupRequest request)
    {
        var arcs = new long[state.Network.ArcCount];
        state.G.Worst(request.Failures, arcs);
        for (var arc = 0; arc < arcs.Length; arc++)
        {
            arcs[arc] = state.G.RowMaxima[arc] - arcs[arc] + state.Residual(arc);

            // A head-end shuts an arc by giving it a capacity below zero, and what could be shared there is of no use.
            arcs[arc] = state.Residual(arc) < 0 || !state.Network.Allows(request.Tunnel, arc) ? -1 : arcs[arc];
        }

        foreach (var link in request.TabuLinks)
        {
            arcs[Arc.Of(link, 0)] = arcs[Arc.Of(link, 1)] = -1;
        }

        if (Bottleneck.Widest(state.Network, request.Tunnel, arcs, request.Bandwidth, amongShortest: false) is not { } widest)
        {
            return null;
        }

        var threshold = Delta == 1 ? widest : Math.Clamp((long)(Delta * widest), request.Bandwidth, widest);
        for (var arc = 0; arc < arcs.Length; arc++)
        {
            arcs[arc] = arcs[arc] >= threshold ? arcs[arc] - state.Residual(arc) : PathSearch.Forbidden;
        }

        SetLengths(state, arcs);
        return state.Search.Cheapest(request.Tunnel, arcs);
    }

    /// <summary>Replaces γ_l(a) by the arc's length, on each arc that is not forbidden. Here every hop counts the same.</summary>
    protected virtual void SetLengths(NetworkState state, Span<long> arcs)
    {
        foreach (ref var arc in arcs)
        {
            arc = arc == PathSearch.Forbidden ? arc : 1;
        }
    }
}

using Emulator.Protection;
using Emulator.Router.Configuration;
using Emulator.Router.Lsps;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;

namespace Emulator.Router.Tunnels;

/// <summary>A tunnel whose primary takes a strict route, computed over the TE database.</summary>
internal class CspfTunnel(Ingress ingress, TunnelConfig config, IReadOnlyList<IScheme> schemes, IIncrementalScheme scheme)
    : SinglePathTunnel(ingress, config, schemes)
{
    /// <summary>Whether the ingress keeps a backup of its own, for which the primary's path should leave a way.</summary>
    protected virtual bool WantsStandby => false;

    public sealed override void Review()
    {
        var isUnchecked = Config.Path?.Any(Ingress.Database.WithoutTe.Has) == true;
        ChooseSize(() => isUnchecked ? new UncheckedPaths(Ingress.Database, NewSearch()) : NewSearch());
        var search = NewSearch();
        if (isUnchecked)
        {
            Say(
                "crosses a router that floods no TE LSAs, so its path is signalled unchecked"
                    + (WantsStandby ? ", and gets no standby" : "")
            );
            new PrimaryReview(this, new UncheckedPaths(Ingress.Database, search)).Run();
        }
        else if (search is not null)
        {
            Review(search);
        }
        else
        {
            SayIfOutsideTe();
        }
    }

    public override void CheckLinks()
    {
        CheckLinks(Primary.Pending);
        CheckLinks(Primary.Current);
    }

    protected virtual void Review(Cspf search) => new PrimaryReview(this, search).Run();

    protected void CheckLinks(TunnelLsp? lsp)
    {
        if (lsp?.Hops.Where(hop => !Ingress.Database.HasLinkTo(hop)).ToList() is not [var missing, ..])
        {
            return;
        }

        var hopsRepair = Config.Protected && Schemes.Any(each => each.Family.RepairsOnTheWay);
        if (!hopsRepair || lsp.Out is null || lsp.Role == LspRole.Backup)
        {
            lsp.Lose(new LspLoss(LossCause.LinkFailed, Notice.Flooding, missing));
        }
        else if (!lsp.IsOutdated)
        {
            LocallyRepaired(lsp);
        }
    }

    /// <summary>Null while the tail is not in the database.</summary>
    protected Cspf? NewSearch()
    {
        var view = Ingress.Reviews.View;
        if (view.Topology.Demand(Router.RouterId, Config) is not { } demand)
        {
            return null;
        }

        demand = demand with
        {
            Bandwidth = WireBandwidth.AsSignalled(Config.Bandwidth),
            Protected = WantsStandby,
            ProtectionLevel = SignalledLevel,
            Constraints = Router.Settings.Protection.MaxStretch is { } most
                ? demand.Constraints with
                {
                    MaxStretch = most,
                }
                : demand.Constraints,
        };
        return new Cspf(view.Topology, view.For(scheme.Reservation, Config.SetupPriority, BackOff), scheme, demand);
    }
}

using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Simulation.Dimensioning;

/// <summary>Takes back one link's upgrade after another, whole or in part, wherever the lab's scheme still meets the goal.</summary>
/// <param name="stop">Ends the descent, which keeps what it has saved.</param>
internal sealed class UpgradeDescent(Lab lab, ProtectionGoal goal, Action<double> progress, CancellationToken stop)
{
    /// <summary>An upgrade is cut by all of it, by half, and so on: this many sizes.</summary>
    private const int Cuts = 5;

    /// <param name="plan">The scheme's plan with those upgrades.</param>
    public Upgrades From(Upgrades start, Plan plan)
    {
        var best = goal.IsMet(plan) ? Trim(start, plan) : start;
        for (var dearer = double.PositiveInfinity; best.Cost < dearer && goal.IsMet(plan); )
        {
            dearer = best.Cost;
            var links = best.Links.ToList();
            foreach (var (done, link) in links.Index())
            {
                progress((double)done / links.Count);
                best = Lower(best, link);
            }
        }

        return best;
    }

    private Upgrades Lower(Upgrades best, int link)
    {
        var whole = best.ByLink[link].Capacity;
        var tooLittle = -1L;
        for (var halvings = 0; halvings < Cuts; halvings++)
        {
            var trial = best.To(arc => best.Capacity(arc) - (Arc.Link(arc) == link ? whole >> halvings : 0));
            if (trial.Cost >= best.Cost || trial.ByLink[link].Capacity <= tooLittle)
            {
                continue;
            }

            if (Meets(trial) is { } plan)
            {
                best = Trim(trial, plan);
            }
            else
            {
                tooLittle = trial.ByLink[link].Capacity;
            }
        }

        return best;
    }

    /// <summary>Without what the plan leaves unused, if the scheme can do without that too.</summary>
    private Upgrades Trim(Upgrades upgrades, Plan plan) =>
        upgrades.For(plan) is var used && used.Cost < upgrades.Cost && Meets(used) is not null ? used : upgrades;

    /// <summary>The scheme's plan, if it meets the goal and there was time to make it.</summary>
    private Plan? Meets(Upgrades upgrades)
    {
        try
        {
            return Dimensioner.Planned(upgrades.Apply(lab), stop) is var plan && goal.IsMet(plan) ? plan : null;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}

using Emulator.Labs;
using Emulator.Model;

namespace Emulator.Experiments.Running;

/// <summary>The failures that are in force. They may overlap: a link is whole only when none of them holds it.</summary>
internal sealed class Faults(Network network)
{
    private readonly List<FailEvent> active = [];

    public IReadOnlyList<FailEvent> Active => active;

    public void Add(FailEvent fail) => active.Add(fail);

    public void Repair(Failure failure) =>
        active.RemoveAll(fail => (fail.Failure.Scope, fail.Failure.Name) == (failure.Scope, failure.Name));

    public bool IsDown(int router) => active.Exists(fail => fail.Failure.Router == router);

    public bool IsWhole(int link) => !active.Exists(fail => fail.Failure.Links.Contains(link));

    public ArcCondition Condition(int arc) =>
        active
            .Where(fail =>
                fail.Failure.Links.Contains(Arc.Link(arc)) && (fail.OnlyFrom ?? network.From(arc)) == network.From(arc)
            )
            .Select(fail => fail.Silent ? ArcCondition.Silent : ArcCondition.Dark)
            .DefaultIfEmpty(ArcCondition.Up)
            .Max();
}

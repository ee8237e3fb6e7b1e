using System.Runtime.CompilerServices;

namespace Emulator.Protection.Diagnosing;

/// <summary>Explains each tunnel of one plan once, on books that all of them share.</summary>
internal sealed class PlanDiagnosis(Plan plan)
{
    private static readonly ConditionalWeakTable<Plan, PlanDiagnosis> Known = [];

    private readonly Lazy<Books> books = new(() => new Books(plan));
    private readonly Dictionary<Placement, Exposure> explained = new(ReferenceEqualityComparer.Instance);
    private readonly Lock gate = new();

    public static PlanDiagnosis Of(Plan plan) => Known.GetValue(plan, each => new PlanDiagnosis(each));

    public Exposure Explain(Placement placement)
    {
        lock (gate)
        {
            if (!explained.TryGetValue(placement, out var exposure))
            {
                explained[placement] = exposure = Diagnose(placement);
            }

            return exposure;
        }
    }

    /// <summary>Of a tunnel's two schemes, the local one speaks where the end-to-end one could not help with any capacity.</summary>
    private Exposure Diagnose(Placement placement)
    {
        var exposure = new Diagnosis(plan, books, plan.SchemeOf(placement)).Explain(placement);
        return
            placement is { Working: not null, Schemes: [var local, _] }
            && exposure.Causes.Any(cause => cause is ExposureCause.Trap or ExposureCause.Scheme)
            ? new Diagnosis(plan, books, local).Explain(placement)
            : exposure;
    }
}

namespace Emulator.Protection.Diagnosing;

/// <summary>What can be asked of a plan about its tunnels' protection.</summary>
internal static class PlanQuestions
{
    extension(Plan plan)
    {
        /// <summary>How many tunnels survive every protected failure.</summary>
        public int FullyProtected => plan.Placements.Count(placement => plan.UnprotectedBecause(placement) is null);
    }

    /// <summary>A sentence that names what can still take a tunnel down, or null when it survives every protected failure.</summary>
    public static string? UnprotectedBecause(this Plan plan, Placement placement) => plan.Exposure(placement).Sentence;

    /// <summary>The same with its causes, and the links that are short of capacity.</summary>
    public static Exposure Exposure(this Plan plan, Placement placement) => PlanDiagnosis.Of(plan).Explain(placement);
}

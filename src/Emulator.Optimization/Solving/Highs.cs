using System.Runtime.InteropServices;
using Emulator.Model;

namespace Emulator.Optimization.Solving;

/// <summary>
/// The C interface of the HiGHS solver that OR-Tools ships. OR-Tools' own front end to it cannot be interrupted, starts every
/// solve afresh, prints a banner, and gives the objective in place of the proven bound.
/// </summary>
internal static class Highs
{
    public const int Error = -1;
    public const int FeasibleSolution = 2;
    public const int Empty = 6;
    public const int Optimal = 7;
    public const int Infeasible = 8;
    public const int UnboundedOrInfeasible = 9;
    public const int Unbounded = 10;

    private const string Library = "highs";

    static Highs() => NativeLibrary.SetDllImportResolver(typeof(Highs).Assembly, (name, assembly, paths) =>
        {
            var file =
                OperatingSystem.IsWindows() ? "highs.dll"
                : OperatingSystem.IsMacOS() ? "libhighs.1.dylib"
                : "libhighs.so.1";
            return name != Library ? 0
                : NativeLibrary.TryLoad(file, assembly, paths, out var handle) ? handle
                : throw new MachineException(
                    $"The solver {file} cannot be loaded. Install mplsemu again, or use a scheme like ssr."
                );
        });

    /// <param name="interrupt">The first member of HighsCallbackDataIn.</param>
    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    public delegate void Callback(int kind, nint message, nint progress, ref int interrupt, nint context);

    /// <summary>The callbacks that may interrupt simplex, interior point and branch and bound.</summary>
    public static ReadOnlySpan<int> Interrupts => [1, 2, 6];

    [DllImport(Library, EntryPoint = "Highs_create")]
    public static extern nint Create();

    [DllImport(Library, EntryPoint = "Highs_destroy")]
    public static extern void Destroy(nint highs);

    [DllImport(Library, EntryPoint = "Highs_setStringOptionValue", CharSet = CharSet.Ansi, BestFitMapping = false)]
    public static extern int SetOption(nint highs, string name, string value);

    [DllImport(Library, EntryPoint = "Highs_addCols")]
    public static extern int AddColumns(
        nint highs,
        int count,
        double[] costs,
        double[] lower,
        double[] upper,
        int terms,
        int[] starts,
        int[] rows,
        double[] values
    );

    [DllImport(Library, EntryPoint = "Highs_addRows")]
    public static extern int AddRows(
        nint highs,
        int count,
        double[] lower,
        double[] upper,
        int terms,
        int[] starts,
        int[] columns,
        double[] values
    );

    [DllImport(Library, EntryPoint = "Highs_changeColsIntegralityBySet")]
    public static extern int SetIntegrality(nint highs, int count, int[] columns, int[] kinds);

    [DllImport(Library, EntryPoint = "Highs_changeColBounds")]
    public static extern int SetBounds(nint highs, int column, double lower, double upper);

    [DllImport(Library, EntryPoint = "Highs_changeColCost")]
    public static extern int SetCost(nint highs, int column, double cost);

    [DllImport(Library, EntryPoint = "Highs_setSolution")]
    public static extern int SetSolution(
        nint highs,
        double[] values,
        double[]? rowValues,
        double[]? reducedCosts,
        double[]? duals
    );

    [DllImport(Library, EntryPoint = "Highs_setCallback")]
    public static extern int SetCallback(nint highs, Callback callback, nint context);

    [DllImport(Library, EntryPoint = "Highs_startCallback")]
    public static extern int StartCallback(nint highs, int kind);

    [DllImport(Library, EntryPoint = "Highs_zeroAllClocks")]
    public static extern int ZeroClocks(nint highs);

    [DllImport(Library, EntryPoint = "Highs_run")]
    public static extern int Run(nint highs);

    [DllImport(Library, EntryPoint = "Highs_getModelStatus")]
    public static extern int Status(nint highs);

    [DllImport(Library, EntryPoint = "Highs_getObjectiveValue")]
    public static extern double Objective(nint highs);

    [DllImport(Library, EntryPoint = "Highs_getSolution")]
    public static extern int GetSolution(
        nint highs,
        [Out] double[] values,
        [Out] double[]? reducedCosts,
        [Out] double[]? rowValues,
        [Out] double[] duals
    );

    [DllImport(Library, EntryPoint = "Highs_getIntInfoValue", CharSet = CharSet.Ansi, BestFitMapping = false)]
    public static extern int GetInfo(nint highs, string name, out int value);

    [DllImport(Library, EntryPoint = "Highs_getDoubleInfoValue", CharSet = CharSet.Ansi, BestFitMapping = false)]
    public static extern int GetInfo(nint highs, string name, out double value);
}

namespace Emulator.Experiments.Outcomes;

/// <param name="Rule">The key of the expectation, or the name of the invariant.</param>
internal sealed record Violation(string Rule, string Message);

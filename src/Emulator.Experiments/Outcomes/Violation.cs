using Emulator.Experiments.Loads;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Router.Runtime;

namespace Emulator.Experiments.Outcomes;

/// <param name="Rule">The key of the expectation, or the name of the invariant.</param>
internal sealed record Violation(string Rule, string Message);

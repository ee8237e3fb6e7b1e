using System.CommandLine;
using Emulator.Experiments.Results;

namespace Emulator.Cli;

/// <summary>The flag <c>--strict</c>, and the exit code of a command that judges a lab.</summary>
internal sealed class StrictFlag
{
    private readonly Option<bool> strict = new("--strict")
    {
        Description = "Also exit with 1 if a tunnel is not restored, or the result is unreliable",
    };

    public StrictFlag(Command command) => command.Add(strict);

    public int ExitCode(ParseResult parsed, bool passed, Findings findings) =>
        passed && (findings.PassesStrictly || !parsed.GetValue(strict)) ? Exit.Done : Exit.Failed;
}

using System.CommandLine;
using Emulator.Model;

namespace Emulator.Cli;

/// <summary>The flag <c>--double</c>: how many pairs of failures to add.</summary>
internal sealed class DoublesFlag : Option<string>
{
    public DoublesFlag(string description)
        : base("--double") => (Description, HelpName) = (description, "N|all");

    public int Pairs(ParseResult parsed) =>
        parsed.GetValue(this) switch
        {
            null => 0,
            "all" => int.MaxValue,
            var text when int.TryParse(text, out var count) && count >= 0 => count,
            var text => throw new InputException(Name, $"'{text}' is no count.", "Write a number, or all."),
        };
}

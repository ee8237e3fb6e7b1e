using System.Text.RegularExpressions;
using Emulator.Tests.Support;

namespace Emulator.Tests.Cli;

public partial class HelpTests
{
    [Fact]
    public void EveryCommandHasAnExample()
    {
        var help = Shell.Mplsemu("--help").Output;
        var commands = CommandName()
            .Matches(help[help.IndexOf("Commands:", StringComparison.Ordinal)..])
            .Select(m => m.Groups[1].Value);

        Assert.Contains("doctor", commands);
        Assert.All(commands, command => Assert.Matches($@"Example: .*mplsemu {command}\b", help));
    }

    [Theory]
    [InlineData("mplsemu sw", "sweep")]
    [InlineData("mplsemu plan lab.yaml --scheme ssr-", "ssr-plus")]
    [InlineData("mplsemu run --si", "--silent")]
    public void BashCompletes(string line, string expected)
    {
        const string script = """
            PATH=$1:$PATH; eval "$(mplsemu completion bash)"
            COMP_LINE=$2; COMP_POINT=${#2}; COMP_WORDS=($2); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
            _mplsemu; echo "${COMPREPLY[@]}"
            """;

        Assert.Equal(
            expected,
            Shell.Run(Needs.Program("bash"), ["-c", script, "test", AppContext.BaseDirectory, line]).Output.Trim()
        );
    }

    [GeneratedRegex(@"^  ([a-z]+)\b", RegexOptions.Multiline)]
    private static partial Regex CommandName();
}

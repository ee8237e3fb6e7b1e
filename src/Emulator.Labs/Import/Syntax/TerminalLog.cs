using System.Text.RegularExpressions;

namespace Emulator.Labs.Import.Syntax;

/// <summary>Takes out of a configuration what came with it when it was copied from a terminal. Line numbers stay.</summary>
internal static partial class TerminalLog
{
    public static string Clean(string text)
    {
        var lines = Pager().Replace(text, "").Split('\n');
        var isOtherOutput = false;
        for (var i = 0; i < lines.Length; i++)
        {
            if (Prompt().Match(lines[i]) is { Success: true } prompt)
            {
                var command = lines[i][prompt.Length..].Trim();
                var isShow = Show().IsMatch(command);
                isOtherOutput = (isShow && !ShowConfiguration().IsMatch(command)) || command.EndsWith('?');
                lines[i] = prompt.Groups["configuring"].Success && !isOtherOutput && !isShow ? command : "";
            }
            else if (isOtherOutput)
            {
                lines[i] = "";
            }
        }

        return string.Join('\n', lines);
    }

    [GeneratedRegex(@" ?--More--( *\x08+ *\x08*| {8,9}| ?)|---\(more[ 0-9%]*\)---|\e\[[0-9;?]*[A-Za-z]", RegexOptions.IgnoreCase)]
    private static partial Regex Pager();

    [GeneratedRegex(
        @"^(?:[\w.-]{1,64}@[\w.:-]{0,64}(?:>|(?<configuring>#))|\w[\w./:-]{0,90}(?:(?<configuring>\(config[\w-]*\))#|[#>]))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Prompt();

    [GeneratedRegex(@"^((do|run) +)?(sh(ow?)? |show$|ping |trace)", RegexOptions.IgnoreCase)]
    private static partial Regex Show();

    [GeneratedRegex(@"^(do +)?sh(ow?)?( *$| +(run|start|conf|\|))", RegexOptions.IgnoreCase)]
    private static partial Regex ShowConfiguration();
}

using System.Text.RegularExpressions;
using Emulator.Labs.Import;

namespace Emulator.Live.Containerlab;

/// <summary>Finds what <see cref="ContainerlabExport"/> has written into a folder, since its files are named after a lab's routers.</summary>
internal static partial class EarlierExports
{
    private const string Ending = ".clab.yml";

    /// <summary>The files of each topology. One counts as ours only beside the file that is always written with it.</summary>
    public static IEnumerable<string[]> In(string folder) =>
        from topology in Directory.GetFiles(folder, $"*{Ending}")
        let name = Path.GetFileName(topology)
        let rest = ExportedContainerlab.RestOf(name[..^Ending.Length])
        where File.Exists(Path.Combine(folder, rest))
        let configurations = OurBind().Matches(File.ReadAllText(topology)).Select(bind => bind.Groups["file"].Value)
        select configurations.Append(rest).Append(name).ToArray();

    /// <summary>Only the binds that an export writes. Whatever else a user has bound is the user's.</summary>
    [GeneratedRegex(
        @"""(?:(?<file>[\w.-]+\.yaml):/etc/mplsemu/router\.yaml:ro"
            + @"|(?<file>[\w.-]+\.frr\.conf):/etc/frr/frr\.conf"
            + @"|(?<file>frr-daemons):/etc/frr/daemons)"""
    )]
    private static partial Regex OurBind();
}

using System.Text.RegularExpressions;
using Emulator.Model;

namespace Emulator.Labs.Import.Drawings;

/// <summary>The <c>topology.net</c> of GNS3 before version 1, and of Dynagen: a section for each device, and a key for each port.</summary>
internal static partial class Gns3NetFile
{
    public static Drawing? TryRead(string text, Problems problems)
    {
        if (!DeviceHeader().IsMatch(text))
        {
            return null;
        }

        var drawing = new Drawing("a GNS3 topology.net", problems);
        var sections = Sections(text, problems);
        foreach (var (line, type, name, settings) in sections)
        {
            var kind = $"{type} {Value("symbol")}";
            var device = drawing.Add(name, new Device(name, line, kind) { Place = Drawing.PlaceOf(Value("x"), Value("y")) });
            if (Value("cnfg") is { } path && !drawing.Attach(device, path, $"configs/{path.Split('/', '\\')[^1]}"))
            {
                problems.LeaveOut(line, $"The configuration of '{name}' is not at '{path}'.");
            }

            string? Value(string key) => settings.Find(setting => setting.Key == key)?.Value;
        }

        // A cable may be listed at both of its ends.
        HashSet<(string Device, string Port)> joined = [];
        Dictionary<string, List<Port>> lans = [];
        foreach (
            var (section, setting) in sections.SelectMany(section =>
                section.Settings.Where(each => PortKey().IsMatch(each.Key)).Select(each => (section, each))
            )
        )
        {
            var near = new Port(drawing.Find(section.Name)!, setting.Key);
            switch (setting.Value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            {
                case [var word, var lan]
                    when word.Equals("LAN", StringComparison.OrdinalIgnoreCase) && drawing.Find(word) is null:
                    lans[lan] = [.. lans.GetValueOrDefault(lan, []), near];
                    break;
                case [.., var last] when last.StartsWith("nio_", StringComparison.OrdinalIgnoreCase):
                    drawing.Add(new Cable(setting.Line, [near]) { IsCloud = true });
                    break;
                case [.., var device, var port] words
                    when (words.Length == 4 || !char.IsAsciiDigit(setting.Key[0]) || drawing.Find(device) is not null):
                    if (joined.Add((section.Name, setting.Key)) & joined.Add((device, port.ToLowerInvariant())))
                    {
                        drawing.Join(setting.Line, near, drawing.PortOf(device, port, setting.Line));
                    }

                    break;
                case [] or [_] when !char.IsAsciiDigit(setting.Key[0]):
                    problems.Error(setting.Line, "This link lacks an end.", "Write a device and its port, as in f0/0 = R2 f0/0.");
                    break;
            }
        }

        foreach (var (name, ports) in lans)
        {
            drawing.Add(new Cable(0, ports) { Name = $"LAN {name}" });
        }

        return drawing;
    }

    private static List<Section> Sections(string text, Problems problems)
    {
        List<Section> sections = [];
        Section? current = null;
        foreach (var (index, line) in TextFile.Lines(text).AtMost(Limits.Statements, "lines", problems).Index())
        {
            if (line.AsSpan().TrimStart().StartsWith('['))
            {
                current = DeviceHeader().Match(line) is { Success: true } header
                    ? new Section(index + 1, header.Groups[1].Value, header.Groups[2].Value.Trim(), [])
                    : null;
                sections.AddRange(current is null ? [] : [current]);
            }
            else if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
            {
                current?.Settings.Add(new Setting(index + 1, key.ToLowerInvariant(), value.Trim('"')));
            }
        }

        return sections;
    }

    [GeneratedRegex(
        @"^[ \t]*\[\[(ROUTER|ETHSW|FRSW|ATMSW|ATMBR|HUB|CLOUD|QEMU|VBOX|JUNOS|PIX|ASA|IDS|AWP|FW) +([^\]\n]+)\]\]",
        RegexOptions.Multiline | RegexOptions.IgnoreCase
    )]
    private static partial Regex DeviceHeader();

    [GeneratedRegex("^([a-z]{1,2}[0-9]+(/[0-9]+)*|[0-9]+)$")]
    private static partial Regex PortKey();

    private sealed record Setting(int Line, string Key, string Value);

    private sealed record Section(int Line, string Type, string Name, List<Setting> Settings);
}

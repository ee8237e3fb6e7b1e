using Emulator.Experiments;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs.Import;

/// <summary>An imported lab with its warnings, one a line.</summary>
internal sealed record Imported(Lab Lab, string Warnings)
{
    public string Written => LabWriter.Write(Lab with { Name = "lab" });

    public IEnumerable<string> Routers => Lab.Network.Routers.Select(router => router.Name);

    public IEnumerable<string> Links => Lab.Network.Links.Select(link => link.Name);

    public static Imported From(string path, LabOverrides? overrides = null)
    {
        var problems = new Problems(path);
        var lab = new LabLoader(SchemeCatalog.All) { Overrides = overrides ?? new() }.Load(problems);
        return new Imported(lab, string.Join('\n', problems.Warnings));
    }

    /// <param name="entry">The file to import; empty for the folder.</param>
    public static Imported From(IEnumerable<(string Name, string Text)> files, string entry = "", LabOverrides? overrides = null)
    {
        using var folder = new TempFolder();
        foreach (var (name, text) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder[name])!);
            folder.Write(name, text);
        }

        return From(folder[entry], overrides);
    }

    public static Imported FromText(string text, LabOverrides? overrides = null) => From([("file", text)], "file", overrides);

    /// <summary>A folder with these configurations.</summary>
    public static Imported FromRouters(params string[] configurations) =>
        From(configurations.Select((text, i) => ($"r{i + 1}.cfg", text)));

    /// <summary>The working paths that the planner gives, as in "A B C".</summary>
    public List<string?> Paths() =>
        [.. Lab.Plan(TestContext.Current.CancellationToken).Placements.Select(placement => Spell(placement.Working))];

    public string? Spell(Route? route) =>
        route is null ? null : string.Join(' ', route.Routers(Lab.Network).Select(router => Lab.Network.Routers[router].Name));
}

using System.Reflection;
using ArchUnitNET.Loader;

namespace Emulator.Tests.Architecture;

/// <summary>The compiled projects, loaded once for all rules.</summary>
internal static class Product
{
    /// <summary>
    /// Each project, and those that it may use together with all that they may. docs/architecture.md has the same table.
    /// </summary>
    public static Dictionary<string, string[]> Layers { get; } =
        new()
        {
            ["Model"] = [],
            ["Protection"] = ["Model"],
            ["Optimization"] = ["Protection"],
            ["Wire"] = [],
            ["Router"] = ["Wire", "Protection"],
            ["Labs"] = ["Router"],
            ["Experiments"] = ["Labs", "Optimization"],
            ["Simulation"] = ["Experiments"],
            ["Api"] = ["Simulation"],
            ["Daemon"] = ["Labs"],
            ["Live"] = ["Simulation", "Daemon"],
            ["Web"] = ["Simulation", "Live"],
            ["Cli"] = ["Web"],
        };

    public static ArchUnitNET.Domain.Architecture Code { get; } =
        new ArchLoader().LoadAssemblies([.. Layers.Keys.Select(AssemblyOf)]).Build();

    public static Assembly AssemblyOf(string project) =>
        Assembly.Load(
            project switch
            {
                "Daemon" => "mplsemud",
                "Cli" => "mplsemu",
                _ => $"Emulator.{project}",
            }
        );
}

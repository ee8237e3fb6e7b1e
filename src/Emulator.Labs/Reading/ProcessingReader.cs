using Emulator.Labs.Documents;
using Emulator.Labs.Keys;
using Emulator.Router.Configuration;

namespace Emulator.Labs.Reading;

/// <summary>The key <c>processing.routers</c>. What a router does not set there, it takes from the lab.</summary>
internal static class ProcessingReader
{
    public static ProcessingSettings Read(Item? item, ProcessingSettings settings, Names names)
    {
        var problems = names.Problems;
        _ = new Fields(item, $"'{ProcessingKeys.RoutersKey}'", problems);
        foreach (var (name, value) in (item as MapItem)?.Entries ?? [])
        {
            var fields = new Fields(value, "A router's processing", problems);
            var reader = new SettingsReader<ProcessingCosts>(ProcessingKeys.OfRouter, settings.Costs);
            reader.Read(fields);
            fields.RefuseOthers();
            if (names.Router(name) is { } router)
            {
                settings = settings with
                {
                    Routers = new Dictionary<string, ProcessingCosts>(settings.Routers)
                    {
                        [names.Network.Routers[router].Name] = reader.Value,
                    },
                };
            }
        }

        if (!settings.IsQueued && settings.Routers.Values.Append(settings.Costs).Any(NeedsQueues))
        {
            problems.Warn(
                0,
                "The ideal model has no use for 'computation', 'queue', 'bfd-offload' and 'table' under 'processing'.",
                "Set processing.model to queued."
            );
        }

        return settings;
    }

    private static bool NeedsQueues(ProcessingCosts costs) =>
        costs != new ProcessingCosts { Control = costs.Control, Switch = costs.Switch };
}

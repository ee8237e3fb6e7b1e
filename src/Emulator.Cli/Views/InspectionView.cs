using System.Text.Json.Nodes;
using Emulator.Experiments.Inspecting;
using Emulator.Experiments.Results;
using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Cli.Views;

/// <summary>The output of <c>inspect</c>.</summary>
internal static class InspectionView
{
    public static void Write(Inspection inspection, bool json)
    {
        var lsps = Lsps(inspection);
        var failovers = Failovers(inspection);
        if (json)
        {
            var frames = inspection.Frames.Select(kind =>
                KeyValuePair.Create(ValueKinds.WordOf(kind.Key), (JsonNode?)kind.Value)
            );
            Terminal.Document(
                new JsonObject
                {
                    ["formatVersion"] = Json.FormatVersion,
                    ["durationMs"] = Json.Milliseconds(inspection.Duration),
                    ["frames"] = new JsonObject(frames),
                    ["lsps"] = lsps.Objects(),
                    ["failovers"] = failovers.Objects(),
                }
            );
            return;
        }

        var counts = inspection.Frames.Select(kind => $"{kind.Value} {ValueKinds.WordOf(kind.Key)}").DefaultIfEmpty("none");
        Terminal.Line($"Frames in {inspection.Duration.TotalSeconds:0.###} s: {string.Join(", ", counts)}.");
        Terminal.Heading("LSPs");
        lsps.Write(json: false, "lsps", "The capture shows no LSP being signalled.");
        Terminal.Heading("Failovers");
        failovers.Write(json: false, "failovers", "The capture shows none.");
    }

    private static Listing Lsps(Inspection inspection) =>
        Listing.Of<CapturedLsp>(
            inspection.Tunnels.SelectMany(tunnel => tunnel.Lsps.Values),
            new("Tunnel", lsp => lsp.Tunnel.Name),
            new("Id", lsp => lsp.Tunnel.Id),
            new("From", lsp => lsp.Sender.Address),
            new("To", lsp => lsp.Tunnel.Session.Tail),
            new("LSP", lsp => lsp.Sender.LspId),
            new("Role", lsp => lsp.Path is null ? null
                : lsp.IsBackup ? "backup"
                : "working"),
            new("Bandwidth Mbit/s", lsp => lsp.Bandwidth is { } known ? Units.Megabits(known) : null),
            new("Route", lsp => lsp.Path?.ExplicitRoute.Select(hop => hop.Unknown is null ? $"{hop.Address}" : "?")),
            new("Label", lsp => lsp.Label),
            new("Signalled ms", lsp => lsp.Signalled?.At),
            new("Up ms", lsp => lsp.UpAt),
            new("Ended ms", lsp => lsp.Ended?.At),
            new("Ended by", lsp => lsp.Ended?.By.ToString()),
            new("Packets", lsp => lsp.Packets)
        );

    private static Listing Failovers(Inspection inspection) =>
        Listing.Of<Failover>(
            inspection.Failovers(),
            new("Tunnel", failover => failover.Tunnel),
            new("Began ms", failover => failover.Began),
            new("BFD down ms", failover => failover.Detected),
            new("Told ms", failover => failover.Told),
            new("Told by", failover => failover.ToldBy),
            new("Moved ms", failover => failover.Moved),
            new("New LSP ms", failover => failover.Resignalled),
            new("Lost probes", failover => failover.Outage?.Probes),
            new("Outage ms", failover => failover.Outage?.Length),
            new("Restored", failover => failover.Outage is { } outage ? outage.Length is not null : null)
        );
}

using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Emulator.Daemon.Configuration;
using Emulator.Labs.Documents;
using Emulator.Labs.Import;
using Emulator.Labs.Keys;
using Emulator.Labs.Reading;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Router;
using Emulator.Router.Configuration;
using Emulator.Wire;

namespace Emulator.Daemon.Records;

/// <summary>
/// Reads and writes a daemon's configuration. Its keys are the properties of <see cref="RouterConfig"/>, and the routers'
/// settings stand at the top, as in a lab file.
/// </summary>
internal static partial class ConfigFile
{
    public const int FormatVersion = 1;

    public static DaemonConfig Load(string path)
    {
        var file = new Problems(path);
        return Parse(TextFile.Read(file), file);
    }

    public static DaemonConfig Parse(string text, Problems problems)
    {
        var fields = new Fields(
            YamlTree.Parse(text, problems) as MapItem
                ?? throw problems.Fatal(0, "This is no router's configuration.", "It needs name, router-id and interfaces."),
            "A router",
            problems
        );
        if (fields.Get("format-version", ValueKinds.Whole(1, int.MaxValue)) is > FormatVersion and var version)
        {
            throw problems.Fatal(
                fields["format-version"]!.Line,
                $"Format version {version} is newer than this mplsemu.",
                "Upgrade it."
            );
        }

        if (fields["links"] is { } links)
        {
            throw problems.Fatal(
                links.Line,
                "This is a lab file, and a daemon is one router.",
                "Use 'mplsemu up', or take a router's file from 'mplsemu export --to containerlab'."
            );
        }

        var reader = new RecordReader(Dialect.Yaml, problems);
        var settings = new SettingsReader<RouterSettings>(RouterKeys.All, new RouterSettings());
        settings.Read(fields);
        fields.Require("interfaces", "[{name: eth1, address: 10.0.0.1/30}]");
        var ports = fields.List("interfaces").Select(item => ReadInterface(item, reader, problems)).ToList();
        var router = reader.Take<RouterConfig>(
            fields,
            (nameof(RouterConfig.Interfaces), ports.ConvertAll(port => port.Interface)),
            (nameof(RouterConfig.Settings), settings.Finish(settings.Value, Families.Schemes)),
            (nameof(RouterConfig.Seed), 0),
            (nameof(RouterConfig.Costs), ProcessingCosts.None)
        );
        var config = new DaemonConfig(router, ports.ConvertAll(port => port.Wire))
        {
            Daemon = reader.Read<HostConfig>(fields["daemon"], "daemon") ?? new(),
        };
        fields.RefuseOthers();
        problems.ThrowIfAny();
        ConfigChecks.Check(config, fields);
        problems.ThrowIfAny();
        return config;
    }

    public static string Write(DaemonConfig config)
    {
        var router = config.Router;
        var own = Keys(router with { Interfaces = [], Seed = 0 });
        own.Remove("interfaces");
        own.Remove("settings");
        own.Remove("costs");
        string[] lines =
        [
            $"format-version: {FormatVersion}",
            .. own.Where(entry => entry.Value is JsonValue).SelectMany(entry => Lines(entry.Key, entry.Value)),
            .. Lines("interfaces", new JsonArray([.. router.Interfaces.Zip(config.Wires, InterfaceKeys)])),
            .. own.Where(entry => entry.Value is not JsonValue).SelectMany(entry => Lines(entry.Key, entry.Value)),
            .. LabWriter.Settings(RouterKeys.All, router.Settings, new RouterSettings(), router.Settings.Protection.Options),
            .. Lines("daemon", Keys(config.Daemon)),
        ];
        return string.Join('\n', lines) + "\n";
    }

    /// <summary>Locally administered, and as unique as the interface's address.</summary>
    public static Mac UsualMac(InterfaceConfig port) => new(0x0200_0000_0000UL | port.Address.Address.Value);

    private static (InterfaceConfig Interface, WireConfig Wire) ReadInterface(Item item, RecordReader reader, Problems problems)
    {
        var fields = new Fields(item, "An interface", problems);
        var port = reader.Take<InterfaceConfig>(fields, (nameof(InterfaceConfig.Mac), default(Mac)));
        var read = (
            port with
            {
                Mac = reader.Read<Mac?>(fields["mac"], "mac") ?? UsualMac(port),
            },
            reader.Take<WireConfig>(fields)
        );
        fields.RefuseOthers();
        return read;
    }

    private static JsonObject Keys(object record) =>
        JsonSerializer.SerializeToNode(record, Dialect.Yaml.GetTypeInfo(record.GetType()))!.AsObject();

    private static JsonObject InterfaceKeys(InterfaceConfig port, WireConfig wire) =>
        new(
            Keys(port)
                .Concat(Keys(wire))
                .Where(entry => entry.Key != "mac" || port.Mac != UsualMac(port))
                .Select(entry => KeyValuePair.Create(entry.Key, entry.Value?.DeepClone()))
        );

    private static IEnumerable<string> Lines(string key, JsonNode? value) =>
        value is JsonArray and [JsonObject, ..]
            ? value.AsArray().Select(item => $"  - {Flow(item)}").Prepend($"{key}:")
            : [$"{key}: {Flow(value)}"];

    private static string Flow(JsonNode? node) =>
        node switch
        {
            null => "null",
            JsonObject map => $"{{{string.Join(", ", map.Select(entry => $"{entry.Key}: {Flow(entry.Value)}"))}}}",
            JsonArray list => $"[{string.Join(", ", list.Select(Flow))}]",
            _ when node.GetValueKind() == JsonValueKind.String && !Figure().IsMatch($"{node}") => LabWriter.Text($"{node}"),
            _ => $"{node}",
        };

    /// <summary>Addresses and quantities, which need no quotes.</summary>
    [GeneratedRegex(@"^[0-9][0-9A-Za-z./]*\z")]
    private static partial Regex Figure();
}

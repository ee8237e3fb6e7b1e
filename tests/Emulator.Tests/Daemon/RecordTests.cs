using System.Collections;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Emulator.Daemon.Configuration;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Records;
using Emulator.Labs.Documents;
using Emulator.Model;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Oam;
using Emulator.Router.Runtime;
using Emulator.Wire;

namespace Emulator.Tests.Daemon;

/// <summary>Fills every property by reflection, so that a new field of a type that the codec cannot carry fails here.</summary>
public sealed class RecordTests
{
    /// <summary>By .NET's own serialiser, which owes nothing to the code under test.</summary>
    internal static string Json(object value) => JsonSerializer.Serialize(value, value.GetType(), JsonSerializerOptions.Default);

    [Fact]
    public void Every_event_crosses_the_pipe()
    {
        // This fails for an event that RecordContext does not list.
        var kinds = new[] { typeof(RouterEvent).Assembly, typeof(JsonText).Assembly }
            .SelectMany(assembly => assembly.GetTypes())
            .Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(RouterEvent)))
            .ToList();
        Assert.Contains(typeof(LspLost), kinds);
        Assert.All(kinds, kind => AssertCarried<RouterEvent>(kind));
    }

    [Fact]
    public void Every_table_crosses_the_API()
    {
        AssertCarried<RouterSnapshot>();
        AssertCarried<RouterStatus>();
        AssertCarried<TunnelConfig>();
        AssertCarried<TeLinkSnapshot>();
        AssertCarried<InterfaceSnapshot>();
        AssertCarried<LspTestResult>();
    }

    [Fact]
    public void Every_field_of_a_configuration_has_a_written_form()
    {
        var random = new Random(1);
        for (var round = 0; round < 20; round++)
        {
            var tunnel = (TunnelConfig)Sample(typeof(TunnelConfig), random);
            var text = ConfigFile.Write(new DaemonConfig(new RouterConfig("A", default, []) { Tunnels = [tunnel] }, []));
            var problems = new Problems("router.yaml");
            var read = new RecordReader(Dialect.Yaml, problems).Read<TunnelConfig[]>(
                new Fields(YamlTree.Parse(text, problems), "", problems)["tunnels"],
                "tunnels"
            );
            Assert.Empty(problems.Errors);
            Assert.Equal(Json(tunnel), Json(read![0]));
        }
    }

    [Fact]
    public void A_key_that_is_absent_keeps_its_default()
    {
        var tunnel = JsonText.Read<TunnelConfig>(
            """{"name": "t", "id": 1, "tail": "10.0.0.1", "bandwidth": "5M"}"""u8.ToArray(),
            "test"
        );
        Assert.Equal(Json(new TunnelConfig("t", 1, Ipv4.Parse("10.0.0.1"), 5_000_000)), Json(tunnel));
    }

    [Theory]
    [InlineData("null")]
    [InlineData("{")]
    [InlineData("""{"port": 1}""")]
    [InlineData("""{"type": "unheard-of"}""")]
    [InlineData("""{"type": "adjacency-up", "port": 1}""")]
    [InlineData("""{"type": "adjacency-up", "port": 1, "neighbour": []}""")]
    [InlineData("""{"type": "interface-changed", "port": 1, "state": 2}""")]
    public void A_document_that_does_not_fit_is_bad_input(string json) =>
        Assert.Throws<InputException>(() => JsonText.Read<RouterEvent>(Encoding.UTF8.GetBytes(json), "test"));

    [Fact]
    public void JSON_has_camel_case_keys_and_milliseconds() =>
        Assert.Equal(
            """{"state":"admin-down","transmitIntervalMs":3.3,"detectionTimeMs":0}""",
            Encoding.UTF8.GetString(JsonText.Of(new BfdSnapshot(default, TimeSpan.FromMilliseconds(3.3), default)).Span)
        );

    private static void AssertCarried<T>(Type? kind = null)
        where T : notnull
    {
        var random = new Random(1);
        for (var round = 0; round < 10; round++)
        {
            var sent = Sample(kind ?? typeof(T), random);
            Assert.Equal(Json(sent), Json(JsonText.Read<T>(JsonText.Of(sent), "test")));
        }
    }

    private static object Sample(Type type, Random random)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (Single(type, random) is { } single)
        {
            return single;
        }

        if (type is { IsInterface: true, GenericTypeArguments: [var key, var value] })
        {
            var map = (IDictionary)Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(key, value))!;
            map[Sample(key, random)] = Sample(value, random);
            return map;
        }

        if ((type.IsInterface ? type.GenericTypeArguments.Single() : type.GetElementType()) is { } element)
        {
            var list = Array.CreateInstance(element, random.Next(3));
            Enumerable.Range(0, list.Length).ToList().ForEach(index => list.SetValue(Sample(element, random), index));
            return list;
        }

        var record = RuntimeHelpers.GetUninitializedObject(type);
        foreach (var property in type.GetProperties().Where(property => property.SetMethod is { IsPublic: true }))
        {
            property.SetValue(record, Sample(property.PropertyType, random));
        }

        return record;
    }

    private static object? Single(Type type, Random random) =>
        type switch
        {
            { IsEnum: true } => random.GetItems([.. Enum.GetValues(type).Cast<object>()], 1)[0],
            _ when type == typeof(string) => random.GetItems(["null", "a b", "São \"Paulo\"", "10", "#"], 1)[0],
            _ when type == typeof(bool) => random.Next(2) == 0,
            _ when type == typeof(double) => random.NextDouble(),
            _ when type == typeof(TimeSpan) => TimeSpan.FromTicks(random.Next()),
            _ when type == typeof(Ipv4Prefix) => new Ipv4Prefix(new Ipv4((uint)random.Next()), random.Next(33)),
            { IsPrimitive: true } => Convert.ChangeType(random.Next(256), type),
            _ => null,
        };
}

using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Emulator.Daemon.Configuration;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Records;
using Emulator.Router.Runtime;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Emulator.Daemon.Monitoring;

/// <summary>Takes events off the router's thread, to the log, the metrics and the API's list of the latest.</summary>
internal sealed class EventLog(DaemonConfig config, DaemonMetrics metrics, ILoggerFactory loggers) : BackgroundService
{
    private const int Kept = 2000;
    private const int OutageBurst = 200;

    /// <summary>Events wait this long to be written, so that logging a failure takes no processor from the switch.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    private readonly Channel<(TimeSpan At, RouterEvent Event)> waiting = Channel.CreateBounded<(TimeSpan, RouterEvent)>(
        new BoundedChannelOptions(1 << 16) { SingleReader = true, FullMode = BoundedChannelFullMode.DropWrite }
    );

    private readonly ILogger logger = loggers.CreateLogger("mplsemu");
    private readonly Queue<LoggedEvent> latest = [];
    private long count;
    private TimeSpan outagesQuietAt;

    public void Add(TimeSpan at, RouterEvent routerEvent) => waiting.Writer.TryWrite((at, routerEvent));

    public LoggedEvent[] After(long number)
    {
        lock (latest)
        {
            return [.. latest.Where(logged => logged.Number > number)];
        }
    }

    /// <summary>The host stops this after the router, so the last events are still written.</summary>
    public override Task StopAsync(CancellationToken cancellationToken)
    {
        waiting.Writer.TryComplete();
        return base.StopAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Write(new Started(config.Router.RouterId, config.Daemon.Listen));
        while (await waiting.Reader.WaitToReadAsync(CancellationToken.None))
        {
            await Task.Delay(Pause, CancellationToken.None);
            while (waiting.Reader.TryRead(out var next))
            {
                Take(next.At, next.Event);
            }
        }

        Write(new Stopped());
    }

    private void Take(TimeSpan at, RouterEvent routerEvent)
    {
        metrics.Events.Count(at, routerEvent);
        Write(routerEvent);
        lock (latest)
        {
            latest.Enqueue(new LoggedEvent(++count, at + (Clock.SinceEpoch - Clock.Now), routerEvent));
            _ = latest.Count > Kept && latest.TryDequeue(out _);
        }
    }

    private static string Text(JsonNode? node) =>
        node switch
        {
            JsonArray list => string.Join(',', list.Select(Text)),
            JsonObject map => $"({string.Join(' ', map.Select(entry => $"{entry.Key}={Text(entry.Value)}"))})",
            _ => node?.ToString() ?? "null",
        };

    private void Write(RouterEvent routerEvent)
    {
        // A lossy link makes an outage of every lost probe. The metrics still count them all.
        if (routerEvent is OutageMeasured && !AllowsOutage())
        {
            return;
        }

        var level = routerEvent
            is AdjacencyDown
                or LspLost { Cause: not LossCause.OverQuota }
                or ConfigurationMismatch
                or Limitation
                or InterfaceProblem
                or ClockSlipped
            ? LogLevel.Warning
            : LogLevel.Information;
        var fields = JsonNode.Parse(JsonText.Of(routerEvent).Span)!.AsObject();
        var line = new Line(fields.Select(Field).Append(new("router", config.Router.Name)));
        logger.Log(level, default, line, null, static (line, _) => line.ToString());
    }

    private bool AllowsOutage()
    {
        var after = Clock.Later(outagesQuietAt, Clock.Now) + TimeSpan.FromSeconds(1);
        var isAllowed = after - Clock.Now <= TimeSpan.FromSeconds(OutageBurst);
        outagesQuietAt = isAllowed ? after : outagesQuietAt;
        return isAllowed;
    }

    private KeyValuePair<string, object?> Field(KeyValuePair<string, JsonNode?> entry) =>
        entry.Value?.GetValueKind() switch
        {
            null => new(entry.Key, null),
            JsonValueKind.Number when entry.Key == "port" => new("interface", config.Router.Interfaces[(int)entry.Value].Name),
            JsonValueKind.Number => new(entry.Key, (double)entry.Value),
            JsonValueKind.True or JsonValueKind.False => new(entry.Key, (bool)entry.Value),
            _ => new(entry.Key, Text(entry.Value)),
        };

    /// <summary>An event's type, its fields, and last the router's name.</summary>
    private sealed class Line(IEnumerable<KeyValuePair<string, object?>> fields) : List<KeyValuePair<string, object?>>(fields)
    {
        public override string ToString() =>
            string.Join(' ', this[1..^1].Select(field => $"{field.Key}={field.Value}").Prepend(this[0].Value));
    }
}

using Emulator.Daemon.Configuration;
using Emulator.Daemon.Hosting;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Monitoring;
using Emulator.Daemon.Records;
using Emulator.Labs.Documents;
using Emulator.Model;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Oam;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Emulator.Daemon.Management;

/// <summary>The daemon's HTTP endpoints. docs/daemon.md lists them.</summary>
internal sealed class ManagementApi(RouterLoop loop, EventLog events, DaemonMetrics metrics, Token token)
{
    private const int MostPings = 1000;
    private static readonly TimeSpan HealthTimeout = TimeSpan.FromSeconds(5);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/metrics", Scrape);
        Read("/healthz", async _ =>
            await Task.WhenAny(loop.Ask(() => "alive"), Task.Delay(HealthTimeout)) is Task<string> answer
                ? await answer
                : throw new Refusal(StatusCodes.Status503ServiceUnavailable, "The router's thread does not answer.")
        );
        Read("/readyz", async _ =>
            await loop.Ask(Awaited) is [_, ..] awaited
                ? throw new Refusal(StatusCodes.Status503ServiceUnavailable, $"Waiting for {string.Join(", ", awaited)}.")
                : "ready"
        );
        Read("/v1/router", _ => loop.Ask<object>(() => RouterSnapshot.Of(loop.Router)));
        Read("/v1/status", _ => loop.Ask<object>(() => RouterStatus.Of(loop.Router)));
        Read("/v1/te-links", _ => loop.Ask<object>(() => TeLinkSnapshot.Of(loop.Router).ToArray()));
        Read("/v1/interfaces", _ => loop.Ask<object>(() => Array.ConvertAll(loop.Interfaces.All, port => port.Snapshot())));
        Read("/v1/tunnels", _ => loop.Ask<object>(() => loop.Router.Tunnels.All.Select(tunnel => tunnel.Requested).ToArray()));
        Read("/v1/interfaces/{name}/te", request => ValuesOf(PortOf(request).Port));
        Read("/v1/events", request =>
            Task.FromResult<object>(
                events.After(
                    long.TryParse(request.Query["after"].FirstOrDefault("0"), out var after)
                        ? after
                        : throw new Refusal(StatusCodes.Status400BadRequest, "'after' takes an event's number.")
                )
            )
        );
        routes.MapPut("/v1/tunnels/{id}", Guarded(PutTunnel));
        routes.MapDelete("/v1/tunnels/{id}", Guarded(DeleteTunnel));
        routes.MapPost("/v1/tunnels/{id}/ping", Guarded(request => Test(request, trace: false)));
        routes.MapPost("/v1/tunnels/{id}/trace", Guarded(request => Test(request, trace: true)));
        routes.MapPost("/v1/tunnels/{id}/reoptimise", Guarded(Reoptimise));
        routes.MapPut("/v1/drain", Guarded(PutDrain));
        routes.MapPut("/v1/interfaces/{name}/te", Guarded(PutValues));
        routes.MapPut("/v1/interfaces/{name}/wire", Guarded(PutWire));
        routes.Map(
            "/{**path}",
            Answering(_ =>
                throw new Refusal(
                    StatusCodes.Status404NotFound,
                    "There is no such request. Try GET /metrics, /v1/status or /v1/router."
                )
            )
        );

        void Read(string path, Func<HttpRequest, Task<object>> handle) => routes.MapGet(path, Answering(handle));
    }

    private static RequestDelegate Answering(Func<HttpRequest, Task<object>> handle) =>
        async context =>
        {
            object answer;
            try
            {
                answer = await handle(context.Request).WaitAsync(context.RequestAborted);
            }
            catch (Exception error) when (error is Refusal or InputException or BadHttpRequestException)
            {
                context.Response.StatusCode = (error as Refusal)?.Status
                    ?? (error as BadHttpRequestException)?.StatusCode
                    ?? StatusCodes.Status400BadRequest;
                answer = new ApiError(error.Message);
            }

            context.Response.ContentType = "application/json";
            await context.Response.Body.WriteAsync(JsonText.Of(answer), context.RequestAborted);
        };

    private static ushort TunnelId(HttpRequest request) =>
        ushort.TryParse($"{request.RouteValues["id"]}", out var id)
            ? id
            : throw new Refusal(
                StatusCodes.Status404NotFound,
                "A tunnel goes by its id, from 0 to 65535. /v1/tunnels lists them."
            );

    private static Refusal NoTunnel(ushort id) => new(StatusCodes.Status404NotFound, $"No tunnel {id} begins here.");

    /// <param name="given">The members whose values come from the request's URL.</param>
    private static async Task<T> Body<T>(HttpRequest request, Action<T, Problems> check, params (string, object?)[] given)
    {
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body);
        var problems = new Problems("request");
        var fields = new Fields(
            RecordReader.ParseJson(body.Length > 0 ? body.ToArray() : "{}"u8.ToArray(), problems) as MapItem
                ?? throw problems.Fatal(0, "The body is not a JSON object.", ""),
            "The body",
            problems
        );
        var value = new RecordReader(Dialect.Json, problems).Take<T>(fields, given);

        // What GET returns may be sent back as it is.
        _ = fields["id"];
        fields.RefuseOthers();
        problems.ThrowIfAny();
        check(value, problems);
        problems.ThrowIfAny();
        return value;
    }

    private RequestDelegate Guarded(Func<HttpRequest, Task<object>> handle) =>
        Answering(request =>
        {
            if (token.Admits(request.Headers.Authorization))
            {
                return handle(request);
            }

            request.HttpContext.Response.Headers.WWWAuthenticate = "Bearer";
            throw new Refusal(
                StatusCodes.Status401Unauthorized,
                token.IsSet
                    ? "This needs the daemon's token, as the header 'Authorization: Bearer TOKEN'."
                    : $"This daemon has no token, so it takes no changes. Start it with daemon.token-file or {Token.Variable}."
            );
        });

    private async Task Scrape(HttpContext context)
    {
        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        await context.Response.Body.WriteAsync(
            await metrics.ScrapeAsync(() => loop.Ask(loop.State), context.RequestAborted),
            context.RequestAborted
        );
    }

    /// <summary>
    /// The interfaces that are not open yet. One that has only lost its carrier does not make the router unready.
    /// </summary>
    private List<string> Awaited() => [.. loop.Interfaces.All.Where(port => port.Data is null).Select(port => port.Config.Name)];

    private async Task<object> PutTunnel(HttpRequest request)
    {
        var tunnel = await Body<TunnelConfig>(
            request,
            (read, problems) => ConfigChecks.Check(read, loop.Router.Config, problems),
            (nameof(TunnelConfig.Id), TunnelId(request))
        );
        return await loop.Ask(() =>
        {
            var isFree = !loop.Router.Tunnels.All.Any(other => other.Config.Name == tunnel.Name && other.Config.Id != tunnel.Id);
            if (isFree)
            {
                loop.Router.ConfigureTunnel(loop.Time, tunnel);
            }

            return isFree;
        })
            ? tunnel
            : throw new Refusal(StatusCodes.Status409Conflict, $"Another tunnel is called '{tunnel.Name}'.");
    }

    private async Task<object> DeleteTunnel(HttpRequest request)
    {
        var id = TunnelId(request);
        return await loop.Ask(() =>
        {
            var removed = loop.Router.Tunnels.Find(id)?.Config;
            loop.Router.RemoveTunnel(loop.Time, id);
            loop.Probes.Forget(id);
            return removed;
        }) ?? throw NoTunnel(id);
    }

    private async Task<object> Test(HttpRequest request, bool trace)
    {
        var test = await Body<LspTest>(
            request,
            (read, problems) =>
            {
                if (read.Count is < 1 or > MostPings || read.Timeout.TotalSeconds is <= 0 or > 60)
                {
                    problems.Error(
                        0,
                        "The count or the timeout is out of range.",
                        $"Send 1 to {MostPings} pings, and wait up to 60 s."
                    );
                }
            },
            (nameof(LspTest.TunnelId), TunnelId(request)),
            (nameof(LspTest.Trace), trace)
        );
        var results = new TaskCompletionSource<object>(TaskCreationOptions.RunContinuationsAsynchronously);
        loop.Post(() =>
        {
            if (loop.Router.Tunnels.Find(test.TunnelId) is null)
            {
                results.SetException(NoTunnel(test.TunnelId));
            }
            else
            {
                loop.Router.Test(loop.Time, test, found => results.SetResult(found.ToArray()));
            }
        });
        return await results.Task;
    }

    private async Task<object> Reoptimise(HttpRequest request)
    {
        var id = TunnelId(request);
        return await loop.Ask(() =>
        {
            loop.Router.Reoptimise(loop.Time, id);
            return loop.Router.Tunnels.Find(id)?.Requested;
        }) ?? throw NoTunnel(id);
    }

    private async Task<object> PutDrain(HttpRequest request)
    {
        var order = await Body<DrainOrder>(request, (_, problems) => ConfigChecks.CheckChange(loop.Router.Config, problems));
        return await loop.Ask(() =>
        {
            loop.Router.Drain(loop.Time, order.Drained);
            return order;
        });
    }

    private LiveInterface PortOf(HttpRequest request) =>
        Array.Find(loop.Interfaces.All, port => port.Config.Name.Equals(request.RouteValues["name"]))
        ?? throw new Refusal(StatusCodes.Status404NotFound, "There is no such interface. /v1/interfaces lists them.");

    private Task<object> ValuesOf(int port) => loop.Ask<object>(() => loop.Router.ValuesOf(port));

    private async Task<object> PutValues(HttpRequest request)
    {
        var port = PortOf(request);
        var values = await Body<InterfaceValues>(request, (read, problems) =>
            ConfigChecks.Check(read.ApplyTo(port.Config), loop.Router.Config, problems)
        );
        loop.Post(() => loop.Router.ConfigureInterface(loop.Time, port.Port, values));
        return await ValuesOf(port.Port);
    }

    private async Task<object> PutWire(HttpRequest request)
    {
        var port = PortOf(request);
        var wire = await Body<WireConfig>(request, (read, problems) => ConfigChecks.Check(read, problems));
        return await loop.Ask<InterfaceSnapshot>(() =>
        {
            loop.Interfaces.Rewire(port.Port, wire with { Link = port.Wire.Link });
            return port.Snapshot();
        });
    }

    private sealed class Refusal(int status, string message) : Exception(message)
    {
        public int Status => status;
    }
}

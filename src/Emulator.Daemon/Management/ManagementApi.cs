using Emulator.Daemon.Configuration;
using Emulator.Daemon.Hosting;
using Emulator.Daemon.Interfaces;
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
/// <param name="routerOf">The router that a request is for. A paced lab tells by the port.</param>
internal sealed class ManagementApi(Func<HttpRequest, HostedRouter> routerOf, Token token)
{
    private const int MostPings = 1000;
    private static readonly TimeSpan HealthTimeout = TimeSpan.FromSeconds(5);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/metrics", Scrape);
        Read("/healthz", async request =>
            await Task.WhenAny(routerOf(request).Ask(() => "alive"), Task.Delay(HealthTimeout)) is Task<string> answer
                ? await answer
                : throw new Refusal(StatusCodes.Status503ServiceUnavailable, "The router's thread does not answer.")
        );
        Read("/readyz", async request =>
            await Ask(request, Awaited) is [_, ..] awaited
                ? throw new Refusal(StatusCodes.Status503ServiceUnavailable, $"Waiting for {string.Join(", ", awaited)}.")
                : "ready"
        );
        Read("/v1/router", request => Ask<object>(request, host => RouterSnapshot.Of(host.Router)));
        Read("/v1/status", request => Ask<object>(request, host => RouterStatus.Of(host.Router)));
        Read("/v1/te-links", request => Ask<object>(request, host => TeLinkSnapshot.Of(host.Router).ToArray()));
        Read("/v1/interfaces", request => Ask<object>(request, host => host.DescribePorts()));
        Read("/v1/tunnels", request =>
            Ask<object>(request, host => host.Router.Tunnels.All.Select(tunnel => tunnel.Requested).ToArray())
        );
        Read("/v1/interfaces/{name}/te", ValuesOf);
        Read("/v1/events", request =>
            Task.FromResult<object>(
                routerOf(request)
                    .Events.After(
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

    public static RequestDelegate Answering(Func<HttpRequest, Task<object>> handle) =>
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

    public RequestDelegate Guarded(Func<HttpRequest, Task<object>> handle) =>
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
        var host = routerOf(context.Request);
        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        await context.Response.Body.WriteAsync(
            await host.Metrics.ScrapeAsync(() => host.Ask(host.State), context.RequestAborted),
            context.RequestAborted
        );
    }

    /// <summary>
    /// The interfaces that are not open yet. One that has only lost its carrier does not make the router unready.
    /// </summary>
    private static List<string> Awaited(HostedRouter host) =>
        [.. host.DescribePorts().Where(port => !port.IsOpen).Select(port => port.Name)];

    private Task<T> Ask<T>(HttpRequest request, Func<HostedRouter, T> question)
    {
        var host = routerOf(request);
        return host.Ask(() => question(host));
    }

    private async Task<object> PutTunnel(HttpRequest request)
    {
        var host = routerOf(request);
        var tunnel = await Body<TunnelConfig>(
            request,
            (read, problems) => ConfigChecks.Check(read, host.Config.Router, problems),
            (nameof(TunnelConfig.Id), TunnelId(request))
        );
        return await host.Ask(() =>
        {
            var isFree = !host.Router.Tunnels.All.Any(other => other.Config.Name == tunnel.Name && other.Config.Id != tunnel.Id);
            if (isFree)
            {
                host.Router.ConfigureTunnel(host.Time, tunnel);
            }

            return isFree;
        })
            ? tunnel
            : throw new Refusal(StatusCodes.Status409Conflict, $"Another tunnel is called '{tunnel.Name}'.");
    }

    private async Task<object> DeleteTunnel(HttpRequest request)
    {
        var host = routerOf(request);
        var id = TunnelId(request);
        return await host.Ask(() =>
        {
            var removed = host.Router.Tunnels.Find(id)?.Config;
            host.Router.RemoveTunnel(host.Time, id);
            host.Probes.Forget(id);
            return removed;
        }) ?? throw NoTunnel(id);
    }

    private async Task<object> Test(HttpRequest request, bool trace)
    {
        var host = routerOf(request);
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
        host.Post(() =>
        {
            if (host.Router.Tunnels.Find(test.TunnelId) is null)
            {
                results.SetException(NoTunnel(test.TunnelId));
            }
            else
            {
                host.Router.Test(host.Time, test, found => results.SetResult(found.ToArray()));
            }
        });
        return await results.Task;
    }

    private async Task<object> Reoptimise(HttpRequest request)
    {
        var host = routerOf(request);
        var id = TunnelId(request);
        return await host.Ask(() =>
        {
            host.Router.Reoptimise(host.Time, id);
            return host.Router.Tunnels.Find(id)?.Requested;
        }) ?? throw NoTunnel(id);
    }

    private async Task<object> PutDrain(HttpRequest request)
    {
        var host = routerOf(request);
        var order = await Body<DrainOrder>(request, (_, problems) => ConfigChecks.CheckChange(host.Config.Router, problems));
        return await host.Ask(() =>
        {
            host.Router.Drain(host.Time, order.Drained);
            return order;
        });
    }

    private int PortOf(HttpRequest request) =>
        routerOf(request).Config.Router.Interfaces.ToList().FindIndex(port => port.Name.Equals(request.RouteValues["name"]))
            is >= 0
                and var found
            ? found
            : throw new Refusal(StatusCodes.Status404NotFound, "There is no such interface. /v1/interfaces lists them.");

    private Task<object> ValuesOf(HttpRequest request)
    {
        var port = PortOf(request);
        return Ask<object>(request, host => host.Router.ValuesOf(port));
    }

    private async Task<object> PutValues(HttpRequest request)
    {
        var host = routerOf(request);
        var port = PortOf(request);
        var values = await Body<InterfaceValues>(request, (read, problems) =>
            ConfigChecks.Check(read.ApplyTo(host.Config.Router.Interfaces[port]), host.Config.Router, problems)
        );
        host.Post(() => host.Router.ConfigureInterface(host.Time, port, values));
        return await ValuesOf(request);
    }

    private async Task<object> PutWire(HttpRequest request)
    {
        var host = routerOf(request);
        var port = PortOf(request);
        var wire = await Body<WireConfig>(request, (read, problems) => ConfigChecks.Check(read, problems));
        return await host.Ask<InterfaceSnapshot>(() =>
        {
            host.Rewire(port, wire with { Link = host.WireOf(port).Link });
            return host.Describe(port);
        });
    }

    private sealed class Refusal(int status, string message) : Exception(message)
    {
        public int Status => status;
    }
}

using System.Net.Sockets;
using Emulator.Daemon;
using Emulator.Daemon.Configuration;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Management;
using Emulator.Daemon.Monitoring;
using Emulator.Daemon.Records;
using Emulator.Live.ByHand;
using Emulator.Live.Layout;
using Emulator.Live.Machine;
using Emulator.Model;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Emulator.Live.Pacing;

/// <summary>The process of a paced lab. Each router answers on a port of its own, just as its daemon would.</summary>
internal sealed class PacedHost
{
    /// <summary>A lab that has not settled by then goes on at the pace of the wall clock, so that it can be looked at.</summary>
    private static readonly TimeSpan LongestBoot = TimeSpan.FromSeconds(90);

    private const string Own = "/v1/paced";

    private readonly LabSite site;
    private readonly PacedLoop loop;
    private readonly WebApplication app;
    private readonly Dictionary<int, int> routerByPort;

    private PacedHost(LabSite site, PacedLoop loop, WebApplication app)
    {
        this.site = site;
        this.loop = loop;
        this.app = app;
        routerByPort = site.Blueprint.PacedRouters.ToDictionary(router => site.Manifest.Ports[router]);
    }

    /// <summary>Runs until SIGTERM or SIGINT.</summary>
    /// <param name="wholeLab">The <see cref="LabSite.WholeLab"/> of a lab that <c>up</c> has made.</param>
    public static async Task<int> RunAsync(string wholeLab, CancellationToken stop)
    {
        using var lab = StandingLab.Open(Path.GetFileName(Path.GetDirectoryName(wholeLab)));
        var site = lab.Site;
        using var loop = new PacedLoop(new Blueprint(site.LoadWholeLab(), site.Manifest.Extras));
        await using var app = DaemonHost
            .Listening(site.Blueprint.PacedRouters.Select(router => site.Endpoint(router).Authority))
            .Build();
        var host = new PacedHost(site, loop, app);
        host.Map();
        foreach (
            var router in site.Blueprint.PacedRouters.Except(new HandFaults(lab).Failures.Select(fail => fail.Failure.Router))
        )
        {
            loop.Start(host.Prepare(router));
        }

        loop.BootAtOnce(LongestBoot, stop);
        try
        {
            await app.StartAsync(stop);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new MachineException($"Cannot listen for the paced routers: {error.GetBaseException().Message}.");
        }

        Urgency.FavourProcess();
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop, app.Lifetime.ApplicationStopping);
        await Task.Factory.StartNew(
            () => loop.Run(ended.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        return 0;
    }

    private int IndexOf(HttpRequest request) => routerByPort[request.HttpContext.Connection.LocalPort];

    private PacedRouter Prepare(int router)
    {
        var file = site.ConfigFileOf(router);
        var config = ConfigFile.Load(file);
        var metrics = new DaemonMetrics(config);
        var events = new EventLog(config, metrics, app.Services.GetRequiredService<ILoggerFactory>());
        _ = events.StartAsync(CancellationToken.None);
        return new PacedRouter(loop, router, file, config, events, metrics);
    }

    private void Map()
    {
        // A router that is stopped answers nothing, like a daemon that is dead.
        app.Use(
            (context, next) =>
            {
                context.Items[typeof(PacedRouter)] = loop.Router(IndexOf(context.Request));
                if (context.Items[typeof(PacedRouter)] is not null || context.Request.Path.StartsWithSegments(Own))
                {
                    return next(context);
                }

                context.Abort();
                return Task.CompletedTask;
            }
        );
        var api = new ManagementApi(
            request =>
                request.HttpContext.Items[typeof(PacedRouter)] as PacedRouter
                ?? throw new InputException("request", "The router is stopped.", ""),
            new Token(site.Token())
        );
        api.Map(app);
        app.MapGet(Own, ManagementApi.Answering(_ => Change(() => { })));
        app.MapPut($"{Own}/wires", api.Guarded(RewireAsync));
        app.MapPut($"{Own}/router", api.Guarded(request => Change(() => StartUnlessRunning(IndexOf(request)))));
        app.MapDelete($"{Own}/router", api.Guarded(request => Change(() => Stop(IndexOf(request)))));
    }

    private Task<object> Change(Action change) =>
        loop.Mailbox.Ask<object>(() =>
        {
            change();
            return loop.Pace();
        });

    private void StartUnlessRunning(int router)
    {
        if (loop.Router(router) is null)
        {
            loop.Start(Prepare(router));
        }
    }

    private void Stop(int router)
    {
        _ = loop.Router(router)?.Events.StopAsync(CancellationToken.None);
        loop.Stop(router);
    }

    private async Task<object> RewireAsync(HttpRequest request)
    {
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body);
        var changes = JsonText.Read<WireChange[]>(body.ToArray(), "request");
        var problems = new Problems("request");
        foreach (var change in changes)
        {
            if (
                change is null
                || !routerByPort.ContainsValue(change.Router)
                || (uint)change.Port >= site.Blueprint.Network.Leaving(change.Router).Length
            )
            {
                throw problems.Fatal(0, "A change names no link of a paced router.", "Routers and ports count from 0.");
            }

            ConfigChecks.Check(change.Wire, problems);
        }

        problems.ThrowIfAny();
        return await Change(() => loop.Rewire(changes));
    }
}

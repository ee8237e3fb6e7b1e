using System.ComponentModel;
using System.Net;
using System.Net.Sockets;
using Emulator.Daemon.Configuration;
using Emulator.Daemon.Hosting;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Management;
using Emulator.Daemon.Monitoring;
using Emulator.Daemon.Records;
using Emulator.Model;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

namespace Emulator.Daemon;

/// <summary>How a lab reaches a daemon, beyond its API.</summary>
internal enum Supervision
{
    None,

    /// <summary>Standard input and output are the <see cref="SupervisorPipe"/> of the lab that started it.</summary>
    Supervised,

    /// <summary>It has a <see cref="SupervisorSocket"/> beside its configuration.</summary>
    Attachable,
}

/// <summary>One router on real interfaces, until SIGTERM or SIGINT.</summary>
internal static class DaemonHost
{
    /// <summary>Returns the exit code: 0, or 1 if the router failed.</summary>
    public static async Task<int> RunAsync(string configFile, Supervision supervision = Supervision.None)
    {
        var config = ConfigFile.Load(configFile);
        Prerequisites.Linux.Demand();
        Prerequisites.Libpcap.Demand();
        Prerequisites.PacketSockets.Demand();
        var token = Token.Load(config.Daemon, configFile);
        var rehearsal = Task.Run(() => Rehearsal.Play(config.Router.Settings));
        try
        {
            await using var app = Build(config, supervision);
            var services = app.Services;
            var loop = services.GetRequiredService<RouterLoop>();
            new ManagementApi(_ => loop, token).Map(app);
            using var socket = supervision == Supervision.Attachable ? new SupervisorSocket(configFile, loop) : null;
            var router = services.GetServices<IHostedService>().OfType<RouterService>().Single();
            await rehearsal;
            await app.StartAsync();
            await app.WaitForShutdownAsync();
            return router.ExecuteTask is { IsFaulted: true } ? 1 : 0;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new MachineException(
                $"Cannot listen on {config.Daemon.Listen}: {error.GetBaseException().Message}. "
                    + "Choose another address or port with daemon.listen."
            );
        }
        catch (Win32Exception error)
        {
            throw new MachineException(error.Message);
        }
    }

    /// <summary>A web host for the management API, which logs JSON lines to standard error.</summary>
    public static WebApplicationBuilder Listening(IEnumerable<string> addresses)
    {
        // The empty builder reads no settings from files or the environment, so the configuration file is the whole truth.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                addresses.Select(IPEndPoint.Parse).ToList().ForEach(kestrel.Listen);
                kestrel.Limits.MaxRequestBodySize = 1 << 20;
                kestrel.Limits.MaxConcurrentConnections = 256;
            });
        builder
            .Logging.AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)
            .AddConsole(console =>
            {
                console.LogToStandardErrorThreshold = LogLevel.Trace;
                console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
            })
            .AddJsonConsole(json =>
            {
                json.TimestampFormat = "yyyy-MM-ddTHH:mm:ss.fffZ";
                json.UseUtcTimestamp = true;
            });
        builder.Services.AddRoutingCore();
        return builder;
    }

    private static WebApplication Build(DaemonConfig config, Supervision supervision)
    {
        var builder = Listening([config.Daemon.Listen]);
        builder
            .Services.AddSingleton(config)
            .AddSingleton<DaemonMetrics>()
            .AddSingleton<EventLog>()
            .AddSingleton<RouterLoop>()
            .AddHostedService(services => services.GetRequiredService<EventLog>())
            .AddHostedService<RouterService>();
        if (supervision == Supervision.Supervised)
        {
            builder.Services.AddSingleton(SupervisorPipe.OnStandardStreams());
        }

        return builder.Build();
    }
}

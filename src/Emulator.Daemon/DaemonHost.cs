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

/// <summary>One router on real interfaces, until SIGTERM or SIGINT.</summary>
internal static class DaemonHost
{
    /// <summary>Returns the exit code: 0, or 1 if the router failed.</summary>
    /// <param name="supervised">Whether standard input and output are a lab's <see cref="SupervisorPipe"/>.</param>
    public static async Task<int> RunAsync(string configFile, bool supervised)
    {
        var config = ConfigFile.Load(configFile);
        Prerequisites.Linux.Demand();
        Prerequisites.Libpcap.Demand();
        Prerequisites.PacketSockets.Demand();
        var token = Token.Load(config.Daemon, configFile);
        var rehearsal = Task.Run(() => Rehearsal.Play(config.Router.Settings));
        try
        {
            await using var app = Build(config, supervised);
            var services = app.Services;
            new ManagementApi(
                services.GetRequiredService<RouterLoop>(),
                services.GetRequiredService<EventLog>(),
                services.GetRequiredService<DaemonMetrics>(),
                token
            ).Map(app);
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

    private static WebApplication Build(DaemonConfig config, bool supervised)
    {
        // The empty builder reads no settings from files or the environment, so the configuration file is the whole truth.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(IPEndPoint.Parse(config.Daemon.Listen));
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
        builder
            .Services.AddRoutingCore()
            .AddSingleton(config)
            .AddSingleton<DaemonMetrics>()
            .AddSingleton(services => services.GetRequiredService<DaemonMetrics>().Lateness)
            .AddSingleton<EventLog>()
            .AddSingleton<RouterLoop>()
            .AddHostedService(services => services.GetRequiredService<EventLog>())
            .AddHostedService<RouterService>();
        if (supervised)
        {
            builder.Services.AddSingleton<SupervisorPipe>();
        }

        return builder.Build();
    }
}

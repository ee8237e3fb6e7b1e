using Emulator.Daemon.Configuration;
using Emulator.Daemon.Linux;
using Microsoft.Extensions.Hosting;

namespace Emulator.Daemon.Hosting;

/// <summary>Gives the router its thread, for as long as the host runs.</summary>
internal sealed class RouterService(DaemonConfig config, RouterLoop loop, IHostApplicationLifetime lifetime) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (config.Daemon.RealTime)
        {
            Urgency.FavourProcess();
        }

        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);
        try
        {
            await Task.Factory.StartNew(
                () => loop.Run(ended.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            lifetime.StopApplication();
        }
    }
}

using Emulator.Daemon.Configuration;
using Emulator.Daemon.Linux;
using Microsoft.Extensions.Hosting;

namespace Emulator.Daemon.Hosting;

/// <summary>Gives the router and its BFD keeper their threads, for as long as the host runs.</summary>
internal sealed class RouterService(DaemonConfig config, RouterLoop loop, IHostApplicationLifetime lifetime) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (config.Daemon.RealTime)
        {
            Urgency.FavourProcess();
        }

        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);
        var keeper = OnOwnThread(() => loop.Keeper.Run(config.Daemon.RealTime, ended.Token));
        try
        {
            await OnOwnThread(() => loop.Run(ended.Token));
        }
        finally
        {
            await ended.CancelAsync();
            await keeper;
            lifetime.StopApplication();
        }
    }

    private static Task OnOwnThread(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}

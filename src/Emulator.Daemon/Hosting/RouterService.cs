using Emulator.Daemon.Configuration;
using Emulator.Daemon.Linux;
using Microsoft.Extensions.Hosting;

namespace Emulator.Daemon.Hosting;

/// <summary>Gives the router its thread, for as long as the host runs.</summary>
internal sealed class RouterService(DaemonConfig config, RouterLoop loop, IHostApplicationLifetime lifetime) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The router starts only once the API listens, so a second daemon with the same configuration fails before it sends a
        // frame.
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lifetime.ApplicationStarted.Register(started.SetResult);
        await started.Task.WaitAsync(stoppingToken);
        if (config.Daemon.RealTime)
        {
            Urgency.FavourProcess();
        }

        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);
        try
        {
            await Task.Factory.StartNew(
                () => loop.Run(ended.Token),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
        finally
        {
            lifetime.StopApplication();
        }
    }
}

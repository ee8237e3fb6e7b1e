using System.Collections.Concurrent;
using Emulator.Daemon.Linux;
using Emulator.Live.Machine;

namespace Emulator.Live.Running;

/// <summary>
/// Takes links down and up on a thread of its own: the kernel is slow to return, and probes must go on meanwhile.
/// </summary>
internal sealed class CarrierSwitch : IDisposable
{
    private readonly BlockingCollection<(int Link, bool Carrier)> orders = [];
    private readonly Task worker;

    public CarrierSwitch(Wiring wiring)
    {
        worker = Task.Factory.StartNew(
            () =>
            {
                using var urgency = new Urgency(Rank.Keeper);
                foreach (var (link, carrier) in orders.GetConsumingEnumerable())
                {
                    wiring.SetCarrier(link, carrier);
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public void Set(int link, bool carrier) => orders.Add((link, carrier));

    public void ThrowIfFailed()
    {
        if (worker.IsFaulted)
        {
            worker.GetAwaiter().GetResult();
        }
    }

    public void Dispose()
    {
        orders.CompleteAdding();
        Task.WaitAny(worker);
        orders.Dispose();
    }
}

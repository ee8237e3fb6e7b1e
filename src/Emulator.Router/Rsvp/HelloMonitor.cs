using Emulator.Router.Runtime;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>Watches one neighbour by RSVP Hellos (RFC 3209, 5.3). One that has never sent any is not taken for lost.</summary>
internal sealed class HelloMonitor
{
    private readonly RouterContext router;
    private readonly uint instance;
    private readonly TimeSpan interval;
    private readonly Action<RsvpHello> send;
    private readonly Alarm request;
    private readonly Alarm lost;
    private uint neighbourInstance;

    public HelloMonitor(RouterContext router, uint instance, TimeSpan interval, Action<RsvpHello> send, Action failed)
    {
        this.router = router;
        this.instance = instance;
        this.interval = interval;
        this.send = send;
        request = router.Timers.Create(Request);
        lost = router.Timers.Create(failed);
        request.Set(interval);
    }

    public void Receive(RsvpHello hello)
    {
        var hasRestarted = hello.SourceInstance == 0 || (neighbourInstance != 0 && hello.SourceInstance != neighbourInstance);
        var namesAnother = hello.DestinationInstance != instance && (hello.IsAck || hello.DestinationInstance != 0);
        if (neighbourInstance != 0 && (hasRestarted || (hello.IsAck && namesAnother)))
        {
            lost.Set(TimeSpan.Zero);
        }
        else if (!hasRestarted && !namesAnother && router.Settings.Detection.RsvpHelloTimeout is { } timeout)
        {
            // A request that names another instance of ours proves nothing, and runs into the timeout if it goes on.
            neighbourInstance = hello.SourceInstance;
            lost.Set(timeout);
        }
    }

    public void Close()
    {
        request.Cancel();
        lost.Cancel();
    }

    private void Request()
    {
        send(new RsvpHello(IsAck: false, instance, neighbourInstance));
        request.Set(interval);
    }
}

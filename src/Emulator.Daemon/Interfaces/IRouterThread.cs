using Emulator.Router;
using Emulator.Router.Runtime;

namespace Emulator.Daemon.Interfaces;

/// <summary>The thread that runs the router, as the interfaces see it. Only <see cref="Post"/> may be called from another.</summary>
internal interface IRouterThread
{
    LabelSwitchRouter Router { get; }

    TimeSpan Time { get; }

    void Report(RouterEvent routerEvent);

    void Post(Action work);
}

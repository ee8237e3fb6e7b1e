using Emulator.Daemon.Configuration;
using Emulator.Live.Machine;
using Emulator.Router.Configuration;

namespace Emulator.Live.Running;

/// <summary>
/// Where a <see cref="LiveNetwork"/> gets its routers: it starts daemons of its own, or attaches to a lab that is up.
/// </summary>
internal interface IRouterSource : IDisposable
{
    LabSite Site { get; }

    /// <summary>The id of a tunnel that its head-end already has.</summary>
    ushort? IdOf(string tunnel) => null;

    /// <param name="faults">By port, those of the arcs that come in.</param>
    void Start(int router, RouterConfig config, IReadOnlyList<Fault> faults);

    /// <summary>Null while a router that has been started cannot be reached yet.</summary>
    DaemonChannel? Connect(int router);

    void Kill(int router);
}

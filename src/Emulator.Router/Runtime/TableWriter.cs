namespace Emulator.Router.Runtime;

/// <summary>Writes the forwarding entries that protection switches change. A write takes time.</summary>
internal sealed class TableWriter(RouterContext router)
{
    /// <param name="written">Makes the change, at the moment when the write is complete.</param>
    public TableWrite Create(Action written) => new(router, router.Timers.Create(written));
}

/// <summary>The write of one forwarding entry. Its owner requests it again for each switch.</summary>
internal sealed class TableWrite(RouterContext router, Alarm written)
{
    public bool IsPending => written.IsSet;

    /// <summary>Does nothing while the write is pending.</summary>
    public void Request() => written.Within(router.Config.SwitchDelay);

    public void Cancel() => written.Cancel();
}

namespace Emulator.Daemon.Linux;

/// <summary>The namespaces that <c>ip netns</c> names. A socket stays in the one where it was made, whoever uses it.</summary>
internal static class NetworkNamespace
{
    private const int Network = 0x4000_0000;

    public static string PathOf(string name) => $"/var/run/netns/{name}";

    /// <summary>
    /// Runs on a thread of its own, which ends with the work: a thread passes its namespace on to any that it starts.
    /// </summary>
    /// <param name="name">Null for the process's own namespace.</param>
    public static Task<T> Run<T>(string? name, Func<T> work)
    {
        T result = default!;
        Exception? failure = null;
        var inside = new Thread(() =>
        {
            try
            {
                Enter(name);
                result = work();
            }
            catch (Exception error)
            {
                failure = error;
            }
        })
        {
            IsBackground = true,
        };

        // Completing the task may start a pool thread, so that too must happen outside.
        return Task.Factory.StartNew(
            () =>
            {
                inside.Start();
                inside.Join();
                return failure is null ? result : throw failure;
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    private static void Enter(string? name)
    {
        if (name is null)
        {
            return;
        }

        var descriptor = Libc.Checked(Libc.Open(PathOf(name), Libc.CloseOnExec), $"open the network namespace {name}");
        try
        {
            Libc.Checked(Libc.EnterNamespace(descriptor, Network), $"enter the network namespace {name}");
        }
        finally
        {
            Libc.Close(descriptor);
        }
    }
}

using System.Net.Sockets;

namespace Emulator.Daemon.Hosting;

/// <summary>Lets <c>serve</c> attach to a router of a lab that is up. Only the router's own user may connect.</summary>
internal sealed class SupervisorSocket : IDisposable
{
    /// <summary>
    /// A supervisor that reads nothing for this long is dropped, so that what waits for it does not fill the memory.
    /// </summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Socket listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    public SupervisorSocket(string configFile, HostedRouter router)
    {
        // A router that was killed has left its socket behind.
        var path = PathFor(configFile);
        File.Delete(path);
        listener.Bind(new UnixDomainSocketEndPoint(path));
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }

        listener.Listen();
        _ = AcceptAsync(router);
    }

    public static string PathFor(string configFile) => Path.ChangeExtension(configFile, "sock");

    public void Dispose() => listener.Dispose();

    private async Task AcceptAsync(HostedRouter router)
    {
        try
        {
            while (true)
            {
                var peer = await listener.AcceptAsync();
                peer.SendTimeout = (int)Patience.TotalMilliseconds;
                var pipe = new SupervisorPipe((int)peer.Handle, new NetworkStream(peer, ownsSocket: true));
                router.Post(() => router.Attach(pipe));
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // The router has stopped.
        }
    }
}

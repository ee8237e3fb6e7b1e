using System.ComponentModel;
using System.Runtime.InteropServices;
using System.Text;
using Emulator.Daemon.Linux;
using Emulator.Model;

namespace Emulator.Live.Machine;

/// <summary>
/// Switches the interfaces of one namespace by ioctl (netdevice(7)): starting <c>ip</c> would take milliseconds.
/// </summary>
internal sealed unsafe class Devices : IDisposable
{
    private const uint GetFlags = 0x8913,
        SetFlags = 0x8914,
        Ethtool = 0x8946;
    private const int NameLength = 16,
        RequestLength = 40;

    private readonly int socket;

    /// <param name="settings">Files under /proc/sys/net to write first. One that the kernel lacks is skipped.</param>
    public Devices(string space, params (string Name, string Value)[] settings)
    {
        const int internet = 2;
        socket = Guarded(() =>
            NetworkNamespace
                .Run(space, () =>
                {
                    foreach (var (name, value) in settings.Where(setting => File.Exists($"/proc/sys/net/{setting.Name}")))
                    {
                        File.WriteAllText($"/proc/sys/net/{name}", value);
                    }

                    return Libc.Checked(Libc.Socket(internet, Libc.Datagram | Libc.CloseOnExec, 0), "open a socket");
                })
                .GetAwaiter()
                .GetResult()
        );
    }

    public void SetUp(string name, bool up)
    {
        var flags = Request(GetFlags, name, 0) & ushort.MaxValue;
        Request(SetFlags, name, up ? flags | 1 : flags & ~1);
    }

    /// <summary>
    /// A veth leaves checksums and segmentation to a network card that does not exist, so it hands over frames of 64 kB that no
    /// link could carry. Without checksum offload the kernel does both itself.
    /// </summary>
    public void StopOffloading(string name)
    {
        const int setTransmitChecksum = 0x17;
        var command = stackalloc int[] { setTransmitChecksum, 0 };
        Request(Ethtool, name, (long)command);
    }

    /// <summary>
    /// The kernel announces a change of carrier from a worker thread, which a busy machine keeps waiting for many milliseconds.
    /// Since Linux 6.8, asking for the carrier makes it do so at once.
    /// </summary>
    public void AnnounceCarrier(string name)
    {
        const int getLink = 0xA;
        var command = stackalloc int[] { getLink, 0 };
        Request(Ethtool, name, (long)command);
    }

    public void Dispose() => Libc.Close(socket);

    private static int Guarded(Func<int> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error is Win32Exception or IOException or UnauthorizedAccessException)
        {
            throw new MachineException($"{error.Message} If the lab was changed by hand, take it down and bring it up again.");
        }
    }

    private long Request(uint request, string name, long value)
    {
        var buffer = stackalloc byte[RequestLength];
        var bytes = new Span<byte>(buffer, RequestLength);
        bytes.Clear();
        Encoding.ASCII.GetBytes(name, bytes[..(NameLength - 1)]);
        MemoryMarshal.Write(bytes[NameLength..], value);
        Guarded(() => Libc.Checked(Libc.Ioctl(socket, request, buffer), $"change the interface {name}"));
        return MemoryMarshal.Read<long>(bytes[NameLength..]);
    }
}

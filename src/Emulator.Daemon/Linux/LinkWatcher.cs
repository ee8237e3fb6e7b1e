using System.Runtime.InteropServices;
using System.Text;

namespace Emulator.Daemon.Linux;

/// <summary>An interface as the kernel has it.</summary>
internal sealed record KernelLink(int Index, string Name, bool IsUp, bool HasCarrier, int Mtu);

/// <summary>Follows the interfaces of the namespace in which it was made, by rtnetlink (RFC 3549, 2.3.3.1).</summary>
internal sealed class LinkWatcher : IDisposable
{
    private const int Netlink = 16;
    private const ushort Done = 3,
        NewLink = 16,
        DeleteLink = 17,
        GetLink = 18;
    private const ushort NameAttribute = 3,
        MtuAttribute = 4;
    private const uint Up = 1,
        LowerUp = 0x10000;
    private const int HeaderLength = 16,
        InfoLength = 16;

    private readonly Dictionary<int, KernelLink> links = [];
    private readonly HashSet<int> unconfirmed = [];
    private readonly byte[] buffer = new byte[1 << 15];
    private bool isListing;

    public LinkWatcher()
    {
        Descriptor = Libc.Checked(Libc.Socket(Netlink, Libc.Raw | Libc.NonBlocking | Libc.CloseOnExec, 0), "open netlink");

        // A sockaddr_nl that joins the group RTMGRP_LINK.
        var address = MemoryMarshal.AsBytes<int>([Netlink, 0, 1]);
        Libc.Checked(Libc.Bind(Descriptor, address, address.Length), "listen to netlink");
        AskForAll();
    }

    public int Descriptor { get; }

    public KernelLink? Find(string name) => links.Values.FirstOrDefault(link => link.Name == name);

    /// <summary>
    /// Reads all pending netlink messages. <paramref name="changed"/> is called after each batch, so that no flap is missed.
    /// </summary>
    public void Read(Action changed)
    {
        while (true)
        {
            var length = Libc.Read(Descriptor, buffer);
            if (length > 0)
            {
                ReadMessages(buffer.AsSpan(0, length));
                if (!isListing)
                {
                    changed();
                }
            }
            else if (Libc.Error == Libc.NoBufferSpace)
            {
                // The socket overflowed, and messages were lost.
                AskForAll();
            }
            else
            {
                return;
            }
        }
    }

    public void Dispose() => Libc.Close(Descriptor);

    private static T At<T>(ReadOnlySpan<byte> bytes, int offset)
        where T : struct => MemoryMarshal.Read<T>(bytes[offset..]);

    private static ReadOnlySpan<byte> After(ReadOnlySpan<byte> bytes, int length) =>
        bytes[Math.Min(bytes.Length, (length + 3) & ~3)..];

    private static KernelLink Parse(ReadOnlySpan<byte> info)
    {
        var flags = At<uint>(info, 8);
        var link = new KernelLink(At<int>(info, 4), "", (flags & Up) != 0, (flags & LowerUp) != 0, 0);
        for (
            var rest = info[InfoLength..];
            rest.Length >= 4 && At<ushort>(rest, 0) is >= 4 and var length;
            rest = After(rest, length)
        )
        {
            link = At<ushort>(rest, 2) switch
            {
                NameAttribute => link with { Name = Encoding.UTF8.GetString(rest[4..length].TrimEnd((byte)0)) },
                MtuAttribute => link with { Mtu = At<int>(rest, 4) },
                _ => link,
            };
        }

        return link;
    }

    private void AskForAll()
    {
        const int requestDump = 0x301;
        isListing = true;
        unconfirmed.UnionWith(links.Keys);
        Libc.Write(
            Descriptor,
            MemoryMarshal.AsBytes<int>([HeaderLength + InfoLength, GetLink | (requestDump << 16), 0, 0, 0, 0, 0, 0])
        );
    }

    private void ReadMessages(ReadOnlySpan<byte> rest)
    {
        for (
            ;
            rest.Length >= HeaderLength && At<int>(rest, 0) is >= HeaderLength and var length && length <= rest.Length;
            rest = After(rest, length)
        )
        {
            // A bridge reports on its ports in messages of its own family, which say nothing of the interface itself.
            var body = rest[HeaderLength..length];
            switch (At<ushort>(rest, 4))
            {
                case NewLink when body[0] == 0:
                    var link = Parse(body);
                    links[link.Index] = link;
                    unconfirmed.Remove(link.Index);
                    break;
                case DeleteLink when body[0] == 0:
                    links.Remove(At<int>(body, 4));
                    break;
                case Done:
                    unconfirmed.ToList().ForEach(index => links.Remove(index));
                    unconfirmed.Clear();
                    isListing = false;
                    break;
            }
        }
    }
}

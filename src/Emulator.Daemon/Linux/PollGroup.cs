using System.Runtime.InteropServices;

namespace Emulator.Daemon.Linux;

/// <summary>
/// One descriptor that is readable when any of many is (epoll(7)). A poll visits each of its descriptors as it falls asleep and
/// again as it wakes, which was a quarter of all that an idle daemon did.
/// </summary>
internal sealed class PollGroup : IDisposable
{
    private PollEntry[] members = [];
    private int descriptor = -1;

    /// <summary>Returns the entry that stands for all of these. It is cheap while they stay the same.</summary>
    public PollEntry Of(ReadOnlySpan<PollEntry> entries)
    {
        if (!MemoryMarshal.AsBytes(entries).SequenceEqual(MemoryMarshal.AsBytes(members.AsSpan())))
        {
            const int add = 1;
            Dispose();
            members = entries.ToArray();
            descriptor = Libc.Checked(Libc.CreatePollGroup(Libc.CloseOnExec), "make an epoll instance");
            foreach (var member in members.Where(member => member.Descriptor >= 0))
            {
                // An epoll_event: the events to wait for, and data that nobody reads.
                Libc.Checked(
                    Libc.ChangePollGroup(descriptor, add, member.Descriptor, [member.Wanted, 0, 0, 0]),
                    "watch an interface"
                );
            }
        }

        return new PollEntry(descriptor);
    }

    /// <summary>Call it when a member is opened: it may have the number of one that was closed.</summary>
    public void Forget() => members = [];

    public void Dispose()
    {
        if (descriptor >= 0)
        {
            Libc.Close(descriptor);
        }
    }
}

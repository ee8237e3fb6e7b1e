using System.ComponentModel;
using System.IO.Pipes;
using System.Runtime.InteropServices;

namespace Emulator.Daemon.Linux;

[StructLayout(LayoutKind.Sequential)]
internal record struct PollEntry(int Descriptor, short Wanted = PollEntry.Readable, short Found = 0)
{
    public const short Readable = 1;
    public const short Writable = 4;
}

/// <summary>The system calls that .NET does not offer. The constants are those of 64-bit Linux on x86 and Arm.</summary>
internal static unsafe partial class Libc
{
    public const int WouldBlock = 11;
    public const int Interrupted = 4;
    public const int NoBufferSpace = 105;
    public const int NonBlocking = 0x800;
    public const int CloseOnExec = 0x80000;
    public const int Datagram = 2;
    public const int Raw = 3;

    private const string Library = "libc";

    public static int Error => Marshal.GetLastPInvokeError();

    public static int Checked(int result, string action) =>
        result >= 0 ? result : throw new Win32Exception(Error, $"Cannot {action}: {Marshal.GetLastPInvokeErrorMessage()}.");

    public static int Read(int descriptor, Span<byte> buffer) => (int)read(descriptor, buffer, buffer.Length);

    public static int Write(int descriptor, ReadOnlySpan<byte> bytes) => (int)write(descriptor, bytes, bytes.Length);

    /// <summary>
    /// Waits to the microsecond, where .NET's own waits round to milliseconds. Negative descriptors are skipped.
    /// </summary>
    public static void Poll(Span<PollEntry> entries, TimeSpan timeout)
    {
        var (seconds, rest) = Math.DivRem(Math.Max(0, timeout.Ticks), TimeSpan.TicksPerSecond);
        ppoll(entries, entries.Length, [seconds, rest * TimeSpan.NanosecondsPerTick], 0);
    }

    public static void Unblock(int descriptor)
    {
        const int getFlags = 3,
            setFlags = 4;
        Checked(fcntl(descriptor, setFlags, fcntl(descriptor, getFlags, 0) | NonBlocking), "make a pipe non-blocking");
    }

    /// <summary>A child process's pipe, as a descriptor that never blocks. The stream still owns it.</summary>
    public static int Unblock(Stream pipe)
    {
        var descriptor = (int)((PipeStream)pipe).SafePipeHandle.DangerousGetHandle();
        Unblock(descriptor);
        return descriptor;
    }

    /// <summary>Where the kernel refuses, the pipe keeps its size.</summary>
    public static void WidenPipe(int descriptor)
    {
        const int setPipeSize = 1031;
        _ = fcntl(descriptor, setPipeSize, 1 << 20);
    }

    /// <summary>sched_setattr(2) for the calling thread, which older C libraries do not wrap.</summary>
    public static bool SetSchedule(ReadOnlySpan<long> attributes) =>
        RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => syscall(314, 0, attributes, 0) == 0,
            Architecture.Arm64 => syscall(274, 0, attributes, 0) == 0,
            _ => false,
        };

    [LibraryImport(Library, EntryPoint = "socket", SetLastError = true)]
    public static partial int Socket(int family, int type, int protocol);

    [LibraryImport(Library, EntryPoint = "bind", SetLastError = true)]
    public static partial int Bind(int socket, ReadOnlySpan<byte> address, int length);

    [LibraryImport(Library, EntryPoint = "setsockopt", SetLastError = true)]
    public static partial int SetOption(int socket, int level, int option, in int value, int length);

    [LibraryImport(Library, EntryPoint = "getsockopt")]
    public static partial void GetOption(int socket, int level, int option, Span<uint> value, ref int length);

    [LibraryImport(Library, EntryPoint = "sendto")]
    public static partial nint SendTo(int socket, ReadOnlySpan<byte> data, nint count, int flags, ReadOnlySpan<int> to, int size);

    [LibraryImport(Library, EntryPoint = "sendmmsg")]
    public static partial int SendMany(int socket, void* messages, int count, int flags);

    [LibraryImport(Library, EntryPoint = "epoll_create1", SetLastError = true)]
    public static partial int CreatePollGroup(int flags);

    [LibraryImport(Library, EntryPoint = "epoll_ctl", SetLastError = true)]
    public static partial int ChangePollGroup(int group, int operation, int descriptor, ReadOnlySpan<int> wanted);

    [LibraryImport(Library, EntryPoint = "pread")]
    public static partial nint ReadAt(int descriptor, Span<byte> buffer, nint count, long offset);

    [LibraryImport(Library, EntryPoint = "getsid")]
    public static partial int SessionOf(int process);

    [LibraryImport(Library, EntryPoint = "ioctl", SetLastError = true)]
    public static partial int Ioctl(int descriptor, nuint request, void* argument);

    [LibraryImport(Library, EntryPoint = "close")]
    public static partial void Close(int descriptor);

    [LibraryImport(Library, EntryPoint = "eventfd", SetLastError = true)]
    public static partial int EventDescriptor(int initial, int flags);

    [LibraryImport(Library, EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "setns", SetLastError = true)]
    public static partial int EnterNamespace(int descriptor, int kind);

    [LibraryImport(Library, EntryPoint = "sched_setscheduler", SetLastError = true)]
    public static partial int SetScheduler(int thread, int policy, in int priority);

    [LibraryImport(Library, EntryPoint = "sched_getaffinity")]
    public static partial void GetAffinity(int thread, nint size, Span<byte> mask);

    [LibraryImport(Library, EntryPoint = "sched_setaffinity")]
    public static partial void SetAffinity(int thread, nint size, ReadOnlySpan<byte> mask);

    [LibraryImport(Library, EntryPoint = "setpriority", SetLastError = true)]
    public static partial int SetNiceness(int kind, int thread, int niceness);

    [LibraryImport(Library, EntryPoint = "prctl")]
    public static partial void Control(int option, nint value, nint second = 0, nint third = 0, nint fourth = 0);

    [LibraryImport(Library, EntryPoint = "kill", SetLastError = true)]
    public static partial int Signal(int process, int signal);

    [LibraryImport(Library, SetLastError = true)]
    private static partial nint read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport(Library, SetLastError = true)]
    private static partial nint write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport(Library)]
    private static partial nint syscall(nint number, nint thread, ReadOnlySpan<long> attributes, nint flags);

    [LibraryImport(Library)]
    private static partial void ppoll(Span<PollEntry> entries, nint count, ReadOnlySpan<long> timeout, nint signals);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int fcntl(int descriptor, int command, nint argument);
}

using System.Buffers;
using System.Diagnostics;
using Emulator.Daemon.Hosting;
using Emulator.Daemon.Linux;

namespace Emulator.Live.Running;

/// <summary>A request with which a daemon is polled, and its last answer.</summary>
internal sealed class Question(PipeKind kind)
{
    public PipeKind Kind => kind;

    public TimeSpan? OpenSince { get; set; }

    public (TimeSpan AskedAt, byte[] Json)? Answer { get; private set; }

    public void Close(ReadOnlySpan<byte> json)
    {
        Answer = (OpenSince!.Value, json.ToArray());
        OpenSince = null;
    }
}

/// <summary>The lab's end of one daemon's <see cref="SupervisorPipe"/>. Neither direction ever blocks.</summary>
internal sealed class DaemonChannel : IDisposable
{
    private readonly IDisposable[] ends;
    private readonly ArrayBufferWriter<byte> outgoing = new();
    private readonly int commands;
    private int flushed;

    private DaemonChannel(int commands, int answers, params IDisposable[] ends)
    {
        this.ends = ends;
        this.commands = commands;
        Answers = answers;
        Input = new PipeInput(Answers);
        Send(PipeKind.Ready);
    }

    public int Answers { get; }

    public PipeInput Input { get; }

    public bool IsReady { get; set; }

    public Question Status { get; } = new(PipeKind.Status);

    public Question Snapshot { get; } = new(PipeKind.Snapshot);

    /// <summary>What to poll for while the pipe is full.</summary>
    public PollEntry Backlog => new(outgoing.WrittenCount > 0 ? commands : -1, PollEntry.Writable);

    public static DaemonChannel To(Process process)
    {
        var commands = process.StandardInput.BaseStream;
        var answers = process.StandardOutput.BaseStream;
        return new(Descriptor(commands), Descriptor(answers), commands, answers);
    }

    public static DaemonChannel To(System.Net.Sockets.Socket socket)
    {
        Libc.Unblock((int)socket.Handle);
        return new((int)socket.Handle, (int)socket.Handle, socket);
    }

    public void Send(PipeKind kind, int number = 0, ReadOnlySpan<byte> body = default) =>
        PipeMessage.Write(outgoing, kind, number, body, Clock.Now);

    /// <summary>Sends the question, unless the last one is still unanswered.</summary>
    public void Ask(Question question, TimeSpan now)
    {
        if (question.OpenSince is null)
        {
            question.OpenSince = now;
            Send(question.Kind);
        }
    }

    public void Flush()
    {
        if (outgoing.WrittenCount > 0)
        {
            flushed += Math.Max(0, Libc.Write(commands, outgoing.WrittenSpan[flushed..]));
        }

        if (flushed == outgoing.WrittenCount)
        {
            outgoing.ResetWrittenCount();
            flushed = 0;
        }
    }

    /// <summary>A daemon that the lab started ends when its pipe does.</summary>
    public void Dispose() => Array.ForEach(ends, end => end.Dispose());

    private static int Descriptor(Stream pipe)
    {
        var descriptor = Libc.Unblock(pipe);
        Libc.WidenPipe(descriptor);
        return descriptor;
    }
}

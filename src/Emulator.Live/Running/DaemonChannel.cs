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
    private readonly Process process;
    private readonly ArrayBufferWriter<byte> outgoing = new();
    private readonly int commands;
    private int flushed;

    public DaemonChannel(Process process)
    {
        this.process = process;
        commands = Descriptor(process.StandardInput.BaseStream);
        Answers = Descriptor(process.StandardOutput.BaseStream);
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

    public void Send(PipeKind kind, int number = 0, ReadOnlySpan<byte> body = default) =>
        PipeMessage.Write(outgoing, kind, number, body);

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

    /// <summary>SIGKILL. It does not wait, since probes are due.</summary>
    public void Kill() => process.Kill();

    /// <summary>A daemon ends when its pipe does.</summary>
    public void Dispose()
    {
        process.StandardInput.BaseStream.Dispose();
        process.StandardOutput.Dispose();
        process.Dispose();
    }

    private static int Descriptor(Stream pipe)
    {
        var descriptor = Libc.Unblock(pipe);
        Libc.WidenPipe(descriptor);
        return descriptor;
    }
}

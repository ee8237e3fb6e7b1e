using System.Buffers;
using System.Collections.Concurrent;
using Emulator.Daemon.Configuration;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Records;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Runtime;

namespace Emulator.Daemon.Hosting;

/// <summary>
/// Standard input and output, when a lab drives this daemon: thousands of probes a second pass here, and HTTP would add jitter to
/// them. The daemon ends when the pipe does, so a lab that is killed leaves no router running.
/// </summary>
internal sealed class SupervisorPipe : IDisposable
{
    public const int Input = 0;

    /// <summary>Probes and frames carry their own timestamps, so they may wait this long to be written in a batch.</summary>
    private static readonly TimeSpan Batch = TimeSpan.FromMilliseconds(20);

    private readonly PipeInput input = new(Input);
    private readonly ConcurrentQueue<(PipeKind Kind, int Number, TimeSpan At, object Body)> outgoing = [];
    private readonly AutoResetEvent urgent = new(false);
    private readonly Thread writer;
    private volatile bool isDisposed;
    private bool isCapturing;
    private bool hasNews;

    public SupervisorPipe()
    {
        writer = new Thread(Write) { IsBackground = true };
        writer.Start();
    }

    public bool IsClosed => input.IsClosed;

    public void Reported(TimeSpan at, RouterEvent routerEvent)
    {
        if (routerEvent.GetType().Assembly == typeof(RouterEvent).Assembly)
        {
            outgoing.Enqueue((PipeKind.Reported, 0, at, routerEvent));
            hasNews = true;
        }
    }

    public void Delivered(int udpPort, ReadOnlySpan<byte> payload) =>
        outgoing.Enqueue((PipeKind.Delivered, udpPort, Clock.Now, payload.ToArray()));

    public void Transmitted(int port, ReadOnlySpan<byte> frame)
    {
        if (isCapturing)
        {
            outgoing.Enqueue((PipeKind.Transmitted, port, Clock.Now, frame.ToArray()));
        }
    }

    /// <summary>Carries out the commands that have come, on the router's thread.</summary>
    public void Obey(RouterLoop loop)
    {
        input.Fill();
        while (input.TryTake(out var message, out var body))
        {
            switch (message.Kind)
            {
                case PipeKind.Inject:
                    loop.Router.Inject(loop.Time, message.Number, body.Span);
                    break;
                case PipeKind.SetFault:
                    loop.Interfaces.Rewire(
                        message.Number,
                        loop.Interfaces.All[message.Number].Wire with
                        {
                            Fault = (Fault)body.Span[0],
                        }
                    );
                    break;
                case PipeKind.ConfigureTunnel:
                    loop.Router.ConfigureTunnel(loop.Time, JsonText.Read<TunnelConfig>(body, "standard input"));
                    break;
                case PipeKind.RemoveTunnel:
                    loop.Router.RemoveTunnel(loop.Time, message.Number);
                    break;
                case PipeKind.Reoptimise:
                    loop.Router.Reoptimise(loop.Time, message.Number);
                    break;
                case PipeKind.ConfigureInterface:
                    loop.Router.ConfigureInterface(
                        loop.Time,
                        message.Number,
                        JsonText.Read<InterfaceValues>(body, "standard input")
                    );
                    break;
                case PipeKind.Drain:
                    loop.Router.Drain(loop.Time, message.Number == 1);
                    break;
                case PipeKind.Capture:
                    isCapturing = true;
                    break;
                case PipeKind.Ready:
                    Answer(message.Kind, Array.Empty<byte>());
                    break;
                case PipeKind.Status:
                    Answer(message.Kind, RouterStatus.Of(loop.Router));
                    break;
                case PipeKind.Snapshot:
                    Answer(message.Kind, RouterSnapshot.Of(loop.Router));
                    break;
            }
        }
    }

    /// <summary>Flushes events at once, since the lab uses them to choose which tunnels to probe.</summary>
    public void EndTurn()
    {
        if (hasNews)
        {
            hasNews = false;
            urgent.Set();
        }
    }

    public void Dispose()
    {
        isDisposed = true;
        if (writer.Join(TimeSpan.FromSeconds(1)))
        {
            urgent.Dispose();
        }
    }

    private void Answer(PipeKind kind, object body)
    {
        outgoing.Enqueue((kind, 0, Clock.Now, body));
        hasNews = true;
    }

    private void Write()
    {
        using var output = Console.OpenStandardOutput();
        var batch = new ArrayBufferWriter<byte>();
        while (!isDisposed)
        {
            urgent.WaitOne(Batch);
            while (outgoing.TryDequeue(out var next))
            {
                PipeMessage.Write(batch, next.Kind, next.Number, next.Body as byte[] ?? JsonText.Of(next.Body).Span, next.At);
            }

            output.Write(batch.WrittenSpan);
            batch.ResetWrittenCount();
        }
    }
}

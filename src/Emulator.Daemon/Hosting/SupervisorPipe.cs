using System.Buffers;
using System.Collections.Concurrent;
using Emulator.Daemon.Configuration;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Linux;
using Emulator.Daemon.Monitoring;
using Emulator.Daemon.Records;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Runtime;

namespace Emulator.Daemon.Hosting;

/// <summary>
/// A router's line to the lab that drives it: thousands of probes a second pass here, and HTTP would add jitter to them. It is
/// standard input and output where the lab started the daemon, and a <see cref="SupervisorSocket"/> where it attached later.
/// </summary>
internal sealed class SupervisorPipe
{
    /// <summary>
    /// Messages carry their own timestamps, so they wait this long to be written in a batch. By then a protection switch is over,
    /// and reporting it takes no processor from it.
    /// </summary>
    private static readonly TimeSpan Batch = TimeSpan.FromMilliseconds(20);

    private readonly PipeInput input;
    private readonly BlockingCollection<bool> doorbell = [];
    private readonly ConcurrentQueue<(PipeKind Kind, int Number, TimeSpan At, object Body)> outgoing = [];
    private volatile bool isBroken;
    private bool isCapturing;
    private bool hasMessages;
    private bool isUrgent;
    private int isRung;

    /// <param name="output">It is closed with this pipe.</param>
    public SupervisorPipe(int descriptor, Stream output)
    {
        Descriptor = descriptor;
        input = new PipeInput(descriptor);
        new Thread(() => Write(output)) { IsBackground = true }.Start();
    }

    /// <summary>What to poll for commands.</summary>
    public int Descriptor { get; }

    public bool IsClosed => input.IsClosed || isBroken;

    /// <summary>When the oldest command that waits was sent, on the machine's clock.</summary>
    public TimeSpan NextDue => input.NextSentAt;

    public static SupervisorPipe OnStandardStreams() => new(0, Console.OpenStandardOutput());

    public void Reported(TimeSpan at, RouterEvent routerEvent)
    {
        if (routerEvent.GetType().Assembly == typeof(RouterEvent).Assembly)
        {
            Add(PipeKind.Reported, 0, at, routerEvent);

            // The lab needs to know at once which tunnels are about to move, in order to probe them.
            isUrgent |= routerEvent is LspSignalled { Role: LspRole.Working };
        }
    }

    public void Delivered(TimeSpan at, int udpPort, ReadOnlySpan<byte> payload) =>
        Add(PipeKind.Delivered, udpPort, at, payload.ToArray());

    /// <summary>The hosts' own traffic is not copied.</summary>
    public void Transmitted(TimeSpan at, int port, ReadOnlySpan<byte> frame)
    {
        if (isCapturing && !Frames.IsUserTraffic(frame))
        {
            Add(PipeKind.Transmitted, port, at, frame.ToArray());
        }
    }

    public void HeldUp(Holdup holdup) =>
        Add(PipeKind.HeldUp, (int)holdup.Cause, holdup.Until, BitConverter.GetBytes(holdup.Length.Ticks));

    /// <summary>Reads once. Call it when a poll has found <see cref="Descriptor"/> ready.</summary>
    public void Fill() => input.Fill();

    /// <summary>Carries out the commands that were sent by this time, on the router's thread.</summary>
    public void Obey(HostedRouter host, TimeSpan until)
    {
        while (NextDue <= until && input.TryTake(out var message, out var body))
        {
            switch (message.Kind)
            {
                case PipeKind.Inject:
                    host.Router.Inject(host.Time, message.Number, body.Span);
                    break;
                case PipeKind.SetFault:
                    host.Rewire(message.Number, host.WireOf(message.Number) with { Fault = (Fault)body.Span[0] });
                    break;
                case PipeKind.ConfigureTunnel:
                    host.Router.ConfigureTunnel(host.Time, JsonText.Read<TunnelConfig>(body, "the supervisor"));
                    break;
                case PipeKind.RemoveTunnel:
                    host.Router.RemoveTunnel(host.Time, message.Number);
                    break;
                case PipeKind.Reoptimise:
                    host.Router.Reoptimise(host.Time, message.Number);
                    break;
                case PipeKind.ConfigureInterface:
                    host.Router.ConfigureInterface(
                        host.Time,
                        message.Number,
                        JsonText.Read<InterfaceValues>(body, "the supervisor")
                    );
                    break;
                case PipeKind.Drain:
                    host.Router.Drain(host.Time, message.Number == 1);
                    break;
                case PipeKind.Capture:
                    isCapturing = true;
                    break;
                case PipeKind.Ready:
                    Answer(message.Kind, Array.Empty<byte>());
                    break;
                case PipeKind.Status:
                    Answer(message.Kind, RouterStatus.Of(host.Router));
                    break;
                case PipeKind.Snapshot:
                    Answer(message.Kind, RouterSnapshot.Of(host.Router));
                    break;
            }
        }
    }

    /// <summary>Wakes the writer if there is anything to write, unless it is already gathering a batch.</summary>
    public void EndTurn()
    {
        if (isUrgent || (hasMessages && Interlocked.Exchange(ref isRung, 1) == 0))
        {
            doorbell.Add(isUrgent);
        }

        hasMessages = false;
        isUrgent = false;
    }

    public void Close() => doorbell.CompleteAdding();

    private void Add(PipeKind kind, int number, TimeSpan at, object body)
    {
        outgoing.Enqueue((kind, number, at, body));
        hasMessages = true;
    }

    private void Answer(PipeKind kind, object body)
    {
        Add(kind, 0, Clock.Now, body);
        isUrgent = true;
    }

    private void Write(Stream output)
    {
        var batch = new ArrayBufferWriter<byte>();
        foreach (var atOnce in doorbell.GetConsumingEnumerable())
        {
            if (!atOnce)
            {
                doorbell.TryTake(out _, Batch);
            }

            Interlocked.Exchange(ref isRung, 0);
            while (outgoing.TryDequeue(out var next))
            {
                PipeMessage.Write(batch, next.Kind, next.Number, next.Body as byte[] ?? JsonText.Of(next.Body).Span, next.At);
            }

            try
            {
                output.Write(isBroken ? [] : batch.WrittenSpan);
            }
            catch (IOException)
            {
                isBroken = true;
            }

            batch.ResetWrittenCount();
        }

        output.Dispose();
        doorbell.Dispose();
    }
}

using Emulator.Experiments;
using Emulator.Experiments.Judging;
using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Simulation;
using Emulator.Web.Decoding;
using Emulator.Web.Recording;

namespace Emulator.Web.Serving;

/// <summary>
/// A lab in virtual time that the page edits. Each change is run until the routers are at rest, and the page plays the
/// recording. A change at the end lets the same routers go on; any other runs the lab again from its seed. Either way the
/// page shows what <c>run</c> gives for the saved file.
/// </summary>
internal sealed class VirtualLab : IServedLab
{
    private static readonly TimeSpan Breath = TimeSpan.FromMilliseconds(200);

    private static readonly SchemeEntry[] Schemes =
    [
        .. SchemeCatalog.All.Where(entry => !entry.Create(SchemeOptions.Defaults).IsPlanOnly),
    ];

    private readonly Stack<Lab> undone = [];
    private readonly IReadOnlyList<Tunnel> unplanned;
    private readonly CancellationToken stop;
    private (LabRun Run, Recorder Recorder) current;
    private byte[]? document;

    /// <param name="unplanned">The tunnels as the file has them, before any plan gave them paths.</param>
    public VirtualLab(Lab lab, IReadOnlyList<Tunnel> unplanned, CancellationToken stop)
    {
        Lab = lab;
        this.unplanned = unplanned;
        this.stop = stop;
        current = Play(lab);
    }

    public Lab Lab { get; private set; }

    public Lab Saved => Lab with { Tunnels = unplanned };

    private LabSession Session => current.Run.Session;

    public byte[] Document() => document ??= ServedDocument.Of(current.Run, current.Recorder, Schemes, undone.Count > 0);

    public Decode? Decode(int message) => ServedDocument.Decode(current.Recorder, message);

    public void Apply(Edit edit)
    {
        if (edit.Kind == "undo")
        {
            if (undone.TryPop(out var before))
            {
                current = Play(before);
                Lab = before;
                document = null;
            }

            return;
        }

        var next = edit.Kind switch
        {
            "clear" => Lab with { Events = [] },
            "set" => edit.WithSetting(Saved).ForRouters(stop: stop),
            _ => WithEvent(edit),
        };

        // The file's expectations are dropped: they were written for its own events.
        next = next with { Expect = new Expectations(), Events = [.. next.Events.Select(each => each with { Expect = [] })] };
        if (
            next.Settings == Lab.Settings
            && next.Events is [.., var added]
            && next.Events.SkipLast(1).SequenceEqual(Lab.Events)
            && Lab.Expect == next.Expect
            && Session.IdleTime.ToNetworkTime(added.At) - Session.Prober.Timeout - (2 * Lab.Probes.Interval)
                >= Session.Network.Now
        )
        {
            current.Run.Play([added]);
            current.Run.Settle();
        }
        else
        {
            current = Play(next);
        }

        undone.Push(Lab);
        Lab = next;
        document = null;
    }

    private Lab WithEvent(Edit edit)
    {
        var seen = TimeSpan.FromMilliseconds(Math.Clamp(edit.Seen, 0, Session.Elapsed.TotalMilliseconds));
        List<LabEvent> kept = [.. Lab.Events.Where(earlier => earlier.At <= seen + TimeSpan.FromTicks(1))];

        // A network at rest gets its event at a whole second, as with --fail.
        var at =
            edit.Interrupts && kept is [.., var last]
                ? TimeSpan.FromTicks(Math.Max(seen.Ticks, last.At.Ticks))
                : TimeSpan.FromSeconds(Math.Ceiling((seen + Breath + Session.Prober.Timeout).TotalSeconds));
        return Lab with { Events = [.. kept, edit.ToEvent(current.Run, kept, at)] };
    }

    private (LabRun, Recorder) Play(Lab lab)
    {
        var recorder = new Recorder(new LabSession(lab, new VirtualNetwork(lab)) { Stop = stop });
        var run = new LabRun(recorder.Session);
        run.Play(lab.Events);
        if (recorder.Session.Applied.Count > 0)
        {
            run.Settle();
        }

        return (run, recorder);
    }
}

using Emulator.Experiments.Running;
using Emulator.Labs;
using Emulator.Labs.Keys;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Experiments.Tracing;

/// <summary>
/// One tunnel's signalling as a Mermaid sequence diagram, from the frames on the wire and its head-end's events.
/// </summary>
internal sealed class SequenceDiagram
{
    private readonly LabSession session;
    private readonly string tunnel;
    private readonly Ladder ladder = new();

    public SequenceDiagram(LabSession session, string tunnel)
    {
        this.session = session;
        this.tunnel = tunnel;
        session.Heard += Note;
    }

    public void Transmitted(TimeSpan at, int arc, ReadOnlySpan<byte> frame)
    {
        if (
            ControlFrame.Of(frame)
                is not { Protocol: MessageKind.Rsvp, Kind: >= MessageKind.Path and <= MessageKind.Notify } control
            || session.Tunnels.FirstOrDefault(each => each.Tunnel.Name == tunnel) is not { } ours
        )
        {
            return;
        }

        var message = RsvpMessage.Decode(frame[control.PayloadAt..]);
        var wanted = new Session(Addressing.RouterId(ours.Tunnel.To), ours.Id, Addressing.RouterId(ours.Tunnel.From));
        foreach (var rung in Ladder.Rungs(message).Where(rung => rung.Session == wanted))
        {
            ladder.Add(at, session.Lab.Network.From(arc), session.Lab.Network.To(arc), rung.Text);
        }
    }

    /// <summary>Times count from the settled network, so those of booting are negative.</summary>
    public string Mermaid() =>
        ladder.Mermaid(
            router => session.Lab.Network.Routers[router].Name,
            session.IdleTime.ToLabTime,
            session.Applied.Select(entry => (entry.At, $"{entry.Event.Kind} {entry.Event.Target}"))
        );

    private void Note(TimeSpan at, int router, RouterEvent routerEvent)
    {
        var text = routerEvent switch
        {
            TrafficMoved moved when moved.Tunnel == tunnel => $"traffic {ValueKinds.WordOf(moved.Reason)}",
            LspLost lost when lost.Tunnel == tunnel => $"LSP {lost.LspId} lost, {ValueKinds.WordOf(lost.Cause)}",
            _ => null,
        };
        if (text is not null)
        {
            ladder.Add(at, router, null, text);
        }
    }
}

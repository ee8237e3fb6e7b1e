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
    private readonly List<(TimeSpan At, int From, int? To, string Text)> steps = [];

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
        var senders =
            message.Type == RsvpMessageType.Notify
                ? message.Notified.Where(lsp => lsp.Session == wanted).Select(lsp => lsp.Sender)
            : message.Session != wanted ? []
            : message.Sender is { } sender ? [sender]
            : message.Filters.Select(filter => filter.Sender);
        foreach (var lsp in senders)
        {
            var network = session.Lab.Network;
            steps.Add((at, network.From(arc), network.To(arc), $"{message.Type} LSP {lsp.LspId}{Detail(message)}"));
        }
    }

    /// <summary>Times count from the settled network, so those of booting are negative.</summary>
    public string Mermaid()
    {
        var routers = steps.SelectMany(step => new[] { step.From, step.To ?? step.From }).Distinct().ToList();
        var events = session
            .Applied.Where(_ => routers.Count > 0)
            .Select(entry =>
                (
                    entry.At,
                    Line: $"Note over R{routers[0]},R{routers[^1]}: {Label(entry.At, $"{entry.Event.Kind} {entry.Event.Target}")}"
                )
            );
        var messages = steps.Select(step =>
            (
                step.At,
                Line: step.To is { } to
                    ? $"R{step.From}->>R{to}: {Label(step.At, step.Text)}"
                    : $"Note over R{step.From}: {Label(step.At, step.Text)}"
            )
        );
        var lines = routers
            .Select(router => $"participant R{router} as {Escape(session.Lab.Network.Routers[router].Name)}")
            .Concat(events.Concat(messages).OrderBy(entry => entry.At).Select(entry => entry.Line));
        return string.Join("\n    ", lines.Prepend("sequenceDiagram"));
    }

    private static string Detail(RsvpMessage message) =>
        message switch
        {
            { Error: { } error } => $", {ValueKinds.WordOf(error.Code)} at {error.Node}",
            { Type: RsvpMessageType.Path, Protection.Operational: true } => ", backup activated",
            { Type: RsvpMessageType.Path, Association: { } protects } => $", backup of LSP {protects.Id}",
            { Filters: [{ Label: { } label }, ..] } => $", label {label}",
            _ => "",
        };

    /// <summary>Mermaid's entity codes keep a name from being read as syntax or HTML.</summary>
    private static string Escape(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    System.Text.Rune.IsLetterOrDigit(rune) || rune.Value is ' ' or ',' or '.' or '-' or '_'
                        ? rune.ToString()
                        : $"#{rune.Value};"
                )
        );

    private string Label(TimeSpan at, string text) =>
        Escape($"{session.IdleTime.ToLabTime(at).TotalMilliseconds:0.0} ms, {text}");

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
            steps.Add((at, router, null, text));
        }
    }
}

using System.Text;
using Emulator.Labs.Keys;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Experiments.Tracing;

/// <summary>Messages between routers, and notes, as a Mermaid sequence diagram. Routers go by number.</summary>
internal sealed class Ladder
{
    private readonly List<(TimeSpan At, int From, int? To, string Text)> steps = [];

    /// <summary>The LSPs that a message is about, each with a line of text.</summary>
    public static IEnumerable<(Session Session, Sender Sender, string Text)> Rungs(RsvpMessage message)
    {
        var lsps =
            message.Type == RsvpMessageType.Notify ? message.Notified.Select(lsp => (lsp.Session, lsp.Sender, Label: (int?)null))
            : message.Session is not { } session ? []
            : message.Sender is { } sender ? [(session, sender, null)]
            : message.Filters.Select(filter => (session, filter.Sender, filter.Label));
        return lsps.Select(lsp => (lsp.Item1, lsp.Item2, $"{message.Type} LSP {lsp.Item2.LspId}{Detail(message, lsp.Item3)}"));
    }

    /// <param name="to">Null for a note at the first router.</param>
    public void Add(TimeSpan at, int from, int? to, string text) => steps.Add((at, from, to, text));

    /// <param name="shown">The time to print for a step.</param>
    /// <param name="events">Notes across all routers.</param>
    public string Mermaid(Func<int, string> name, Func<TimeSpan, TimeSpan> shown, IEnumerable<(TimeSpan At, string Text)> events)
    {
        var routers = steps.SelectMany(step => new[] { step.From, step.To ?? step.From }).Distinct().ToList();
        var notes = events
            .Where(_ => routers.Count > 0)
            .Select(note => (note.At, Line: $"Note over R{routers[0]},R{routers[^1]}: {Label(note.At, note.Text)}"));
        var messages = steps.Select(step =>
            (
                step.At,
                Line: step.To is { } to
                    ? $"R{step.From}->>R{to}: {Label(step.At, step.Text)}"
                    : $"Note over R{step.From}: {Label(step.At, step.Text)}"
            )
        );
        var lines = routers
            .Select(router => $"participant R{router} as {Escape(name(router))}")
            .Concat(notes.Concat(messages).OrderBy(entry => entry.At).Select(entry => entry.Line));
        return string.Join("\n    ", lines.Prepend("sequenceDiagram"));

        string Label(TimeSpan at, string text) => Escape($"{shown(at).TotalMilliseconds:0.0} ms, {text}");
    }

    private static string Detail(RsvpMessage message, int? label) =>
        message switch
        {
            { Error: { } error } => $", {ValueKinds.WordOf(error.Code)} at {error.Node}",
            { Type: RsvpMessageType.Path, Protection.Operational: true } => ", backup activated",
            { Type: RsvpMessageType.Path, Association: { Type: Association.Recovery } protects } =>
                $", backup of LSP {protects.Id}",
            _ => label is null ? "" : $", label {label}",
        };

    /// <summary>Mermaid's entity codes keep a name from being read as syntax or HTML.</summary>
    private static string Escape(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    Rune.IsLetterOrDigit(rune) || rune.Value is ' ' or ',' or '.' or '-' or '_'
                        ? rune.ToString()
                        : $"#{rune.Value};"
                )
        );
}

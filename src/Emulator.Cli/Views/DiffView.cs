using Emulator.Experiments.Diffing;
using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Cli.Views;

internal static class DiffView
{
    public static void Write(ResultDiff diff)
    {
        Terminal.Line($"Before: {Describe(diff.Before)}");
        Terminal.Line($"After: {Describe(diff.After)}");
        Terminal.Line();
        Terminal.Table(
            ["Figure", "Before>", "After>", "Change>"],
            diff.Figures()
                .Select(each => new[] { each.Label, Amount(each.Before), Amount(each.After), Change(each.After - each.Before) })
        );
        Section("Outages that changed", "outages", diff.Outages, ["Event", "Tunnel", "Before ms>", "After ms>"], each =>
            [each.Event, each.Tunnel, Amount(each.Before), Amount(each.After)]
        );
        Section("Protection that changed", "tunnels", diff.Standings, ["Tunnel", "Before", "After", "Because"], each =>
            [each.Tunnel, ValueKinds.WordOf(each.Before), ValueKinds.WordOf(each.After), each.Because ?? "-"]
        );
        Section(
            "Bookings that changed, in Mbit/s",
            "arcs",
            diff.Arcs,
            ["Link", "From", "Working>", "Change>", "Spare>", "Change>"],
            each =>
                [
                    each.Link,
                    each.From,
                    Amount(each.After.Working),
                    Change(each.After.Working - each.Before.Working),
                    Amount(each.After.Spare),
                    Change(each.After.Spare - each.Before.Spare),
                ]
        );
        Terminal.Line();
        foreach (var note in diff.Notes())
        {
            Terminal.Line($"Note: {note}");
        }

        var longer = diff.Outages.Count(each => each.After > each.Before);
        Terminal.Line(
            diff.CommonEvents == 0
                ? "Outages: not compared, since the two have no event in common."
                : $"Outages: {longer:N0} longer and {diff.Outages.Count - longer:N0} shorter, in {Plural.Of(diff.CommonEvents, "event")}."
        );
        var kept = diff.Standings.Where(each => each.Before != Standing.Absent && each.After != Standing.Absent).ToList();
        var worse = kept.Count(each => each.After > each.Before);
        Terminal.Line(
            $"Protection: {Plural.Of(worse, "tunnel")} worse off and {kept.Count - worse:N0} better; "
                + $"{Plural.Of(diff.MovedPaths, "working path")} and {Plural.Of(diff.MovedBackups, "standby")} changed."
        );
        Terminal.Line($"Capacity: {Plural.Of(diff.Arcs.Count, "arc")} changed.");
    }

    private static string Describe(StoredResult result) =>
        $"{result.Source}, a {(result.Mode == "live" ? "live " : "")}{ValueKinds.WordOf(result.Kind)}"
        + $"{(result.Lab is null ? "" : $" of {result.Lab}")} under {result.Settled.Scheme}"
        + result.Passed switch
        {
            true => ", which passed.",
            false => ", which did not pass.",
            null => ".",
        };

    private static void Section<T>(string title, string things, IReadOnlyList<T> changes, string[] columns, Func<T, string[]> row)
    {
        if (changes.Count > 0)
        {
            Terminal.Heading(title);
            Terminal.Table(columns, changes.Worst().Select(row));
            Rows.More(changes.Count, things);
        }
    }

    private static string Amount(double? value) =>
        value switch
        {
            null => "-",
            double.PositiveInfinity => "down",
            _ => $"{value:#,0.###}",
        };

    private static string Change(double? value) => $"{value:+#,0.###;-#,0.###;0}";
}

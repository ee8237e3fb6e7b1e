using System.Globalization;
using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>SNDlib's native format. A demand is one tunnel, its value in Mbit/s.</summary>
internal sealed class SndlibNative(Problems problems)
{
    private readonly NetworkDraft draft = new();
    private readonly UniqueNames tunnelNames = new();

    public static bool Recognises(string text) =>
        text.AsSpan().TrimStart().StartsWith("?SNDlib", StringComparison.OrdinalIgnoreCase);

    public NetworkDraft Read(string text)
    {
        var (section, depth, opened) = ("", 0, 0);
        foreach (var (index, line) in text.Split('\n').Index())
        {
            var words = line.Split('#')[0].Replace("(", " ( ").Replace(")", " ) ").Split((char[]?)null,
                StringSplitOptions.RemoveEmptyEntries);
            if (depth == 0 && words is [var name, "(", ..])
            {
                (section, opened) = (name.ToUpperInvariant(), index + 1);
            }
            else if (depth == 1 && words is not ([] or [")"]))
            {
                Entry(section, words, index + 1);
            }

            depth = Math.Max(0, depth + words.Count(word => word == "(") - words.Count(word => word == ")"));
        }

        if (depth > 0)
        {
            problems.Error(opened, $"The {section} section is never closed.", "End it with ), and check that the file is whole.");
        }

        MergeDirections(draft.Links);
        return draft;
    }

    /// <summary>
    /// Some networks list every link once for each direction. Parallel links in one direction are true parallels.
    /// </summary>
    public static void MergeDirections(List<LinkDraft> links)
    {
        var byEnds = links.ToLookup(link => (link.A, link.B));
        if (byEnds.All(same => same.Count() == byEnds[(same.Key.B, same.Key.A)].Count()))
        {
            var first = byEnds.Select(same => same.Key).DistinctBy(ends => (Math.Min(ends.A, ends.B), Math.Max(ends.A, ends.B)))
                .ToHashSet();
            links.RemoveAll(link => !first.Contains((link.A, link.B)));
        }
    }

    private void Entry(string section, string[] words, int line)
    {
        switch (section, words)
        {
            case ("NODES", [var name, ..]) when draft.Find(name) is not null:
                problems.Error(line, $"The node '{name}' is listed twice.", "Keep one.");
                break;
            case ("NODES", [var name]):
                draft.Put(new Node(name));
                break;
            case ("NODES", [var name, "(", var x, var y, ")"]):
                draft.Put(new Node(name) { Longitude = Number(x, line), Latitude = Number(y, line) });
                break;
            case ("LINKS", [_, "(", var a, var b, ")", var installed, ..]):
                if (Ends(a, b, line) is var (from, to))
                {
                    draft.Links.Add(new LinkDraft(from,
                        to)
                    { Installed = Rate(installed, line) is > 0 and var rate ? rate : null });
                }

                break;
            case ("DEMANDS", [var name, "(", var a, var b, ")", _, var value, ..]):
                if (Ends(a, b, line) is var (head, tail))
                {
                    draft.Tunnels.Add(new Tunnel(tunnelNames.Take(name), head, tail, Rate(value, line)));
                }

                break;
            case ("NODES", _):
                problems.Error(line, "This is not a node.", "Write: name ( longitude latitude )");
                break;
            case ("LINKS", _):
                problems.Error(line, "This is not a link.", "Write: id ( source target ) capacity …");
                break;
            case ("DEMANDS", _):
                problems.Error(line, "This is not a demand.", "Write: id ( source target ) unit value …");
                break;
        }
    }

    private (int, int)? Ends(string a, string b, int line)
    {
        foreach (var name in new[] { a, b }.Where(name => draft.Find(name) is null))
        {
            problems.Error(line, $"There is no node '{name}'.",
                Spelling.Suggest(name, draft.Routers.Select(router => router.Name)));
        }

        if (a == b)
        {
            problems.Warn(line, $"This joins '{a}' to itself, and is left out.");
        }

        return (draft.Find(a), draft.Find(b)) is ({ } from, { } to) && from != to ? (from, to) : null;
    }

    private long Rate(string word, int line)
    {
        var rate = Number(word, line) * Units.Mega;
        if (rate is < 0 or > Units.MostBandwidth)
        {
            problems.Error(line, $"{word} Mbit/s is out of range.",
                $"Write a value from 0 to {Units.Megabits(Units.MostBandwidth)}.");
        }

        return (long)Math.Round(rate);
    }

    private double Number(string word, int line)
    {
        if (double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number))
        {
            return number;
        }

        problems.Error(line, $"'{word}' is not a number.", "Write it like 12.5.");
        return 0;
    }
}

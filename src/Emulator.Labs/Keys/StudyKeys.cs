using Emulator.Model;
using Emulator.Protection;
using static Emulator.Labs.Keys.ValueKinds;

namespace Emulator.Labs.Keys;

/// <summary>The lab file's section <c>study</c>.</summary>
internal static class StudyKeys
{
    public const string SchemesKey = "study.schemes";

    public static Setting<Lab>[] All()
    {
        Section<Lab, StudySettings> s = new("study.", lab => lab.Study, (lab, v) => lab with { Study = v });
        return
        [
            s.List(
                "schemes",
                Name with
                {
                    Expects = "a scheme, perhaps with options, as in saw:delta=0.8",
                },
                t => t.Schemes,
                (t, v) => t with { Schemes = v },
                "The schemes to study; with none, the lab's own",
                mayBeEmpty: true
            ),
            s.Key(
                "arrivals",
                Word<ArrivalProcess>(),
                t => t.Arrivals,
                (t, v) => t with { Arrivals = v },
                "Whether requests stay for ever, or arrive as a Poisson process and leave"
            ),
            s.List(
                "loads",
                Whole(1, 100_000),
                t => t.Loads,
                (t, v) => t with { Loads = v },
                "Where to measure: after so many requests, or at so many erlangs"
            ),
            s.Key(
                "requests",
                Whole(10, 10_000_000),
                t => t.Requests,
                (t, v) => t with { Requests = v },
                "The requests of a Poisson run that count, after its warm-up"
            ),
            s.Key(
                "seeds",
                Whole(1, 10_000),
                t => t.Seeds,
                (t, v) => t with { Seeds = v },
                "Independent runs of each scheme and load"
            ),
            s.Key(
                "ends",
                Word<RequestEnds>(),
                t => t.Ends,
                (t, v) => t with { Ends = v },
                "Whether requests join any two routers, join two border routers, or copy one of the lab's tunnels"
            ),
            s.List(
                "bandwidths",
                Bandwidth,
                t => t.Bandwidths,
                (t, v) => t with { Bandwidths = v },
                "A request takes any one of these with equal chance"
            ),
            s.List(
                "measures",
                Name with
                {
                    Expects = "a measure, such as blocking",
                },
                t => t.Measures,
                (t, v) => t with { Measures = v },
                "What to report"
            ),
        ];
    }

    /// <summary>The cause and the fix of all that is wrong with the schemes to study.</summary>
    public static IEnumerable<(string Cause, string Fix)> Faults(StudySettings study, IReadOnlyList<SchemeEntry> known)
    {
        foreach (var (name, options) in study.Schemes.Select(StudySettings.Split))
        {
            if (known.FirstOrDefault(entry => entry.Name == name) is not { } scheme)
            {
                yield return ($"There is no scheme '{name}'.", Spelling.Suggest(name, known.Select(entry => entry.Name)));
                continue;
            }

            if (!scheme.Create(SchemeOptions.Defaults).PlacesOnArrival)
            {
                yield return Unsuited(name);
            }

            foreach (var (key, value) in options)
            {
                if (scheme.Options.FirstOrDefault(option => option.Name == key) is not { } option)
                {
                    yield return (
                        $"The scheme {name} has no option '{key}'.",
                        scheme.Options.Length == 0
                            ? "It has none at all."
                            : Spelling.Suggest(key, scheme.Options.Select(o => o.Name))
                    );
                }
                else if (!option.Accepts(value))
                {
                    yield return ($"'{key}' cannot be '{value}'.", $"Write {name}:{key}= and {option.Expects}.");
                }
            }
        }
    }

    public static (string Cause, string Fix) Unsuited(string scheme) =>
        ($"The scheme {scheme} does not place requests one at a time.", "Study an on-line scheme, or use compare.");
}

using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Tests.Support;

/// <summary>Labs for the tests of the schemes. Settings are written as for <c>--set</c>.</summary>
internal static class SchemeLabs
{
    public static Lab Shipped(string file, params string[] settings) =>
        Loader(settings).Load(new Problems(Path.Combine(Needs.Repository, "labs", file)));

    public static Lab Sndlib(string name, params string[] settings) =>
        Loader(settings).Load(new Problems(Needs.Shared($"data/sndlib/{name}.txt")));

    public static Lab Written(string yaml, params string[] settings) => Loader(settings).Parse(yaml, new Problems("lab.yaml"));

    /// <param name="options">Such as "orders=4".</param>
    public static Lab Under(this Lab lab, string scheme, params string[] options) =>
        lab with
        {
            Settings = lab.Settings with
            {
                Protection = lab.Settings.Protection with
                {
                    Scheme = scheme,
                    Options = options.Select(option => option.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]),
                },
            },
        };

    public static Plan Planned(this Lab lab) => lab.Plan(TestContext.Current.CancellationToken);

    public static string Document(this Plan plan) => Json.Text(PlanJson.Of(plan));

    private static LabLoader Loader(string[] settings) =>
        new(SchemeCatalog.All)
        {
            Overrides = new LabOverrides
            {
                Settings = [.. settings.Select(s => s.Split('=', 2)).Select(s => ("--set", s[0], s[1]))],
            },
        };
}

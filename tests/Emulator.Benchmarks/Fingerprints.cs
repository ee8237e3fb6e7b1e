using System.Security.Cryptography;
using System.Text;
using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Simulation;
using Emulator.Simulation.Checking;

namespace Emulator.Benchmarks;

/// <summary>
/// Prints a hash of the result and of the capture for each lab under each scheme, with the lab's own events and with random
/// ones. A change that only moves code leaves the output as it was.
/// </summary>
internal static class Fingerprints
{
    private const int RandomSchedules = 2;

    /// <param name="schemes">Separated by commas.</param>
    public static void Print(string schemes, IEnumerable<string> labs)
    {
        var runs = labs.SelectMany(_ => schemes.Split(','), (path, scheme) => (path, scheme));
        foreach (var line in runs.AsParallel().AsOrdered().SelectMany(run => Lines(run.path, run.scheme)))
        {
            Console.WriteLine(line);
        }
    }

    private static List<string> Lines(string path, string scheme)
    {
        try
        {
            var overrides = new LabOverrides { Settings = [("scheme", "protection.scheme", scheme)] };
            var lab = new LabLoader(SchemeCatalog.All) { Overrides = overrides }
                .Load(new Problems(path))
                .ForRouters();
            var random = Enumerable.Range(1, RandomSchedules).Select(seed => RandomSchedule.For(lab with { Seed = seed }));
            return [.. random.Prepend(lab).Select((each, schedule) => $"{path} {scheme} {schedule} {Of(each)}")];
        }
        catch (InputException)
        {
            return [$"{path} {scheme} refused"];
        }
    }

    private static string Of(Lab lab)
    {
        using var capture = new MemoryStream();
        var result = VirtualRun.Of(lab, capture);
        var document = Encoding.UTF8.GetBytes(Json.Text(RunJson.Of(result)));
        var lost = result.Events.SelectMany(each => each.Tunnels).Sum(tunnel => tunnel.LostProbes);
        var broken = string.Join(',', result.Violations.Select(violation => violation.Rule).Distinct());
        return $"capture={Hash(capture.ToArray())} result={Hash(document)} lost={lost} spare={result.Settled.Plan.Spare.Sum()} broken={broken}";
    }

    private static string Hash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes))[..8];
}

using BenchmarkDotNet.Attributes;
using Emulator.Experiments;
using Emulator.Experiments.Studies;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;

namespace Emulator.Benchmarks;

/// <summary>Routing, booking and releasing one request on 15 routers that already carry 150.</summary>
public class RequestBenchmarks
{
    private const int Carried = 150;
    private const int Offered = 100;

    private Admissions network = null!;
    private Tunnel[] requests = [];

    [Params("sbw", "saw", "scw", "fir", "kodialam", "xiong")]
    public string Scheme { get; set; } = "";

    [GlobalSetup]
    public void Load()
    {
        var file = Path.Combine("labs", "papers", "li-yeung-1.yaml");
        var lab = new LabLoader(SchemeCatalog.All).Load(new Problems(file));
        var scheme = SchemeCatalog.Find(Scheme)!.Create(new SchemeOptions(lab.Settings.Protection.Options));
        network = new Admissions((IOnlineScheme)scheme, lab.Failures());
        Tunnel[] drawn = [.. new Requests(lab, file).Draw(seed: 1).Take(Carried + Offered).Select(request => request.Tunnel)];
        Array.ForEach(drawn[..Carried], tunnel => network.Admit(tunnel));
        requests = drawn[Carried..];
    }

    [Benchmark(OperationsPerInvoke = Offered)]
    public void Request()
    {
        foreach (var tunnel in requests)
        {
            if (network.Admit(tunnel) is { } call)
            {
                network.Release(call);
            }
        }
    }
}

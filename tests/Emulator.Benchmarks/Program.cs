using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

if (args is ["fingerprints", var schemes, .. var labs])
{
    Emulator.Benchmarks.Fingerprints.Print(schemes, labs);
    return 0;
}

if (args is ["outage-plot", var file])
{
    File.WriteAllText(file, Emulator.Benchmarks.OutagePlot.Svg());
    return 0;
}

if (args is ["stretch-plot", var network, var chart])
{
    File.WriteAllText(chart, Emulator.Benchmarks.StretchPlot.Svg(network));
    return 0;
}

// In process, so that a run does not build the solution once more.
var config = DefaultConfig
    .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance).AsDefault())
    .AddDiagnoser(MemoryDiagnoser.Default)
    .WithArtifactsPath(Path.Combine("artifacts", "benchmarks"));
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;

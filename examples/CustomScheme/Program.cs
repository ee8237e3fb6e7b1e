using Mplsemu;

// Holds a scheme of our own against SSR, under every link failure, and fails if any tunnel is out for over 50 ms.
var lab = Lab.Load(args is [var path] ? path : "labs/networks/cost239.yaml")
    .WithTunnels("full-mesh")
    .With("expect.max-outage", "50ms");

var passed = true;
foreach (var sweep in new[] { lab.Sweep(), lab.WithScheme(new ShareButStayShort()).Sweep() })
{
    var hops = sweep.Settled.Tunnels.Average(tunnel => tunnel.Backup?.Count);
    var worst = sweep.Outages.Max(outage => outage.Duration);
    Console.WriteLine(
        $"{sweep.Settled.Scheme}: {sweep.Settled.Spare / 1e6} Mbit/s spare, {hops:F1} hops a backup, worst {worst.TotalMilliseconds} ms"
    );
    sweep.Violations.ToList().ForEach(Console.WriteLine);
    passed &= sweep.Passed;
}

return passed ? 0 : 1;

/// <summary>Seeks to share, as SSR does, but each hop costs a third of what new spare capacity does.</summary>
internal sealed class ShareButStayShort : IBackupScheme
{
    public string Name => "share-but-stay-short";

    public IReadOnlyList<ArcState>? Choose(BackupQuestion question) =>
        question.Cheapest(arc => arc.AddedSpare + (question.Bandwidth / 3.0));
}

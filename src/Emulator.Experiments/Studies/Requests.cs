using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Experiments.Studies;

/// <summary>Times are in mean holding times.</summary>
/// <param name="Gap">Since the request before, at a load of one erlang.</param>
internal sealed record Request(Tunnel Tunnel, double Gap, double Holding);

/// <summary>The requests of a study. They follow from the seed alone, so every scheme meets the same ones.</summary>
internal sealed class Requests
{
    private readonly Lab lab;
    private readonly int[] ends;

    /// <param name="source">The file to blame when the lab has nothing to draw from.</param>
    public Requests(Lab lab, string source)
    {
        this.lab = lab;
        var layout = new DomainLayout(lab.Network);
        ends =
        [
            .. Enumerable
                .Range(0, lab.Network.Routers.Count)
                .Where(r => lab.Study.Ends != RequestEnds.Borders || layout.IsBorder(r)),
        ];
        if (lab.Study.Ends == RequestEnds.Tunnels ? lab.Tunnels.Count == 0 : ends.Length < 2)
        {
            throw new InputException(
                source,
                $"The lab has no {(lab.Study.Ends == RequestEnds.Tunnels ? "tunnels" : "border routers")} to draw requests from.",
                "Add some, or set study.ends to routers."
            );
        }
    }

    /// <summary>An endless sequence.</summary>
    public IEnumerable<Request> Draw(int seed)
    {
        var random = new Random(seed);
        for (var number = 1; ; number++)
        {
            yield return new Request(
                lab.WithinStretch(Next(random)) with
                {
                    Name = $"request-{number}",
                },
                Exponential(random),
                Exponential(random)
            );
        }
    }

    private static double Exponential(Random random) => -Math.Log(1 - random.NextDouble());

    private Tunnel Next(Random random)
    {
        if (lab.Study.Ends == RequestEnds.Tunnels)
        {
            return lab.Tunnels[random.Next(lab.Tunnels.Count)];
        }

        var (from, other) = (random.Next(ends.Length), random.Next(ends.Length - 1));
        return new Tunnel(
            "",
            ends[from],
            ends[other < from ? other : other + 1],
            lab.Study.Bandwidths[random.Next(lab.Study.Bandwidths.Count)]
        );
    }
}

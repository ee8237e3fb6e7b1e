using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Upgrading;

/// <summary>
/// Moves working paths and end-to-end backups to where they need the cheapest upgrades. Each step lifts the tunnels that make
/// a link need its last module, and routes them again one by one; a result that costs more is kept now and then, as in
/// simulated annealing. The work is counted, not timed, so one seed gives one result.
/// </summary>
internal sealed class CheapestPaths
{
    /// <summary>How many prices of an arc the search computes in all.</summary>
    private const double Budget = 4e7;

    private const int MostRoutingsPerTunnel = 1000;
    private const int MostLifted = 30;

    /// <summary>The sharpness of <see cref="Tariff.SmoothPrice"/> rises from one to this.</summary>
    private const int Sharpest = 6;

    // Temperatures, as shares of what an average tunnel costs on one link.
    private const double Hot = 1;
    private const double Cold = 0.1;

    /// <summary>What load costs where a link has room, in the same unit. It keeps paths short, and so leaves room for others.</summary>
    private const double LoadPrice = 0.05;

    /// <summary>What prices are scaled to, so that a path search can add them as whole numbers.</summary>
    private const long DearestArc = 1L << 34;

    private readonly Plan start;
    private readonly Network network;
    private readonly IReadOnlyList<Tariff> tariffs;
    private readonly NetworkState state;
    private readonly Random random;
    private readonly Flow[] flows;
    private readonly int[] movable;
    private readonly double[] prices;
    private readonly double usualPrice;
    private readonly double pricePerBit;
    private int sharpness = 1;

    /// <param name="start">A plan for the same network with unlimited links. No tunnel is protected less than there.</param>
    /// <param name="network">With the capacities that it has now.</param>
    public CheapestPaths(Plan start, Network network, IReadOnlyList<Tariff> tariffs, int seed)
    {
        this.start = start;
        this.network = network;
        this.tariffs = tariffs;
        state = new NetworkState(start.Failures, start.Scheme.Reservation);
        random = new Random(seed);
        prices = new double[network.ArcCount];
        var running = start.Placements.Where(placement => placement.Working is not null).ToList();
        flows =
        [
            .. running.Select(placement => new Flow(
                Request(placement.Tunnel, placement.Working!),
                placement.Tunnel.Planned?.Backup ?? placement.Backup
            )),
        ];
        movable = [.. Enumerable.Range(0, flows.Length).Where(flow => flows[flow].Tunnel.Planned is null)];
        Array.ForEach(flows, Book);

        var bandwidth = (long)Math.Max(1, running.Select(each => (double)each.Tunnel.Bandwidth).DefaultIfEmpty().Average());
        usualPrice = tariffs.Average(tariff => tariff.SmoothPrice(bandwidth, sharpness)) is > 0 and var usual ? usual : 1;
        pricePerBit = LoadPrice * usualPrice / bandwidth;
    }

    public Plan Search(Action<double>? progress, CancellationToken stop)
    {
        Flow[] best = [.. flows];
        var least = Score();
        var routings = Math.Min(Budget / network.ArcCount, (double)MostRoutingsPerTunnel * movable.Length);
        for (var routed = 0; routed < routings && !stop.IsCancellationRequested; )
        {
            var done = routed / routings;
            sharpness = 1 + (int)(done * Sharpest);
            routed += Math.Max(1, Step(usualPrice * Hot * Math.Pow(Cold / Hot, done)));
            if (Score() is var score && score.CompareTo(least) < 0)
            {
                best = [.. flows];
                least = score;
            }

            progress?.Invoke(done);
        }

        Array.ForEach(flows, Release);
        Array.ForEach(best, Book);
        var placed = best.ToDictionary(
            flow => flow.Tunnel.Name,
            flow => new Placement(flow.Tunnel, flow.Request.Working, flow.Backup)
        );
        return Plan.Of(start.Scheme, state, [.. start.Placements.Select(old => placed.GetValueOrDefault(old.Tunnel.Name, old))]);
    }

    private IEnumerable<int> Links => Enumerable.Range(0, network.Links.Count);

    private long Load(int arc) => state.Working[arc] + state.Spare(arc);

    /// <summary>What a link lacks if one of its arcs carries more. An upgrade serves both directions.</summary>
    private long Need(int arc, long added = 0) => Math.Max(Excess(arc) + added, Excess(Arc.Reverse(arc)));

    private long Excess(int arc) => Load(arc) - (network.CapacityOf(arc) ?? NetworkState.Unlimited);

    private double Price(int link) => tariffs[link].Price(Need(Arc.Of(link, 0)));

    private long TotalLoad() => state.Working.Sum() + state.TotalSpare();

    private (double Price, long Load) Score() => (Math.Round(Links.Sum(Price), 6), TotalLoad());

    private double Energy() =>
        Links.Sum(link => tariffs[link].SmoothPrice(Need(Arc.Of(link, 0)), sharpness)) + (pricePerBit * TotalLoad());

    /// <summary>Returns how many tunnels it routed.</summary>
    private int Step(double temperature)
    {
        var limit = Energy() - (temperature * Math.Log(1 - random.NextDouble()));
        var some = flows[movable[random.Next(movable.Length)]];
        var path = (random.Next(2) == 0 ? some.Backup : null) ?? some.Request.Working;
        var link = Arc.Link(path.Arcs[random.Next(path.Hops)]);
        var lifted = Lift(link);
        var before = Array.ConvertAll(lifted, flow => flows[flow]);
        var shunned = random.Next(2) == 0 ? link : -1;
        foreach (var flow in lifted)
        {
            flows[flow] = Reroute(flows[flow], shunned);
        }

        if (Energy() > limit)
        {
            foreach (var (flow, old) in lifted.Zip(before))
            {
                Release(flows[flow]);
                Book(flows[flow] = old);
            }
        }

        return lifted.Length;
    }

    /// <summary>Takes out a few tunnels that cross a link or, now and then, as many as make it cheaper; and a few others.</summary>
    private int[] Lift(int link)
    {
        var crossing = Array.FindAll(movable, flow =>
            flows[flow].Crosses(Arc.Of(link, 0)) || flows[flow].Crosses(Arc.Of(link, 1))
        );
        random.Shuffle(crossing);
        var price = Price(link);
        var fewest = random.Next(1, 4);
        var untilCheaper = price > 0 && random.Next(4) == 0;
        List<int> lifted = [];
        while (
            lifted.Count < MostLifted
            && (lifted.Count < fewest || (untilCheaper && Price(link) >= price))
            && Array.FindIndex(crossing, flow => !lifted.Contains(flow) && HoldsPeak(flows[flow], link)) is >= 0 and var next
        )
        {
            Take(crossing[next]);
        }

        for (var others = random.Next(3); others > 0; others--)
        {
            Take(movable[random.Next(movable.Length)]);
        }

        int[] order = [.. lifted];
        random.Shuffle(order);
        return order;

        void Take(int flow)
        {
            if (!lifted.Contains(flow))
            {
                lifted.Add(flow);
                Release(flows[flow]);
            }
        }
    }

    /// <summary>Whether a tunnel is part of the highest load on a link's busier arc.</summary>
    private bool HoldsPeak(Flow flow, int link)
    {
        var arc = Arc.Of(link, Excess(Arc.Of(link, 0)) >= Excess(Arc.Of(link, 1)) ? 0 : 1);
        return flow.Request.Working.Arcs.Contains(arc)
            || (flow.Crosses(arc) && Array.Exists(flow.Request.Failures, k => state.G[arc, k] == state.G.RowMaxima[arc]));
    }

    /// <summary>Books a lifted tunnel on the cheapest working path, and then on the cheapest backup for that.</summary>
    private Flow Reroute(Flow old, int shunned)
    {
        var tunnel = old.Tunnel;
        var request = old.Request;
        if (tunnel is { IsDynamic: true, PathOptions: [], Constraints.IsTwoWay: false } && random.Next(4) > 0)
        {
            var added = new long[network.ArcCount];
            Array.Fill(added, tunnel.Bandwidth);
            var working = Cheapest(tunnel, added, shunned, noise: random.Next(2) * random.NextDouble());
            request =
                working != request.Working && Request(tunnel, working) is var other && other.Trapped <= request.Trapped
                    ? other
                    : request;
        }

        state.AddWorking(request.Working, tunnel.Bandwidth);
        var backup = request.Failures.Length == 0 ? null : Cheapest(request.Tunnel, state.AddedSpare(request), shunned, noise: 0);
        if (backup is not null)
        {
            state.AddBackup(backup, request.Failures, request.Bandwidth);
        }

        return new Flow(request, backup);
    }

    /// <param name="added">By arc, the bit/s that the path would add. Some path is not forbidden.</param>
    /// <param name="shunned">A link that is taken to cost much more; -1 for none.</param>
    /// <param name="noise">Each arc's price rises at random, by up to this share of what the tunnel costs on a usual link.</param>
    private Route Cheapest(Tunnel tunnel, Span<long> added, int shunned, double noise)
    {
        var dearest = double.Epsilon;
        var usual = pricePerBit / LoadPrice * tunnel.Bandwidth;
        for (var arc = 0; arc < added.Length; arc++)
        {
            prices[arc] = 0;
            if (added[arc] is > 0 and not PathSearch.Forbidden)
            {
                var tariff = tariffs[Arc.Link(arc)];
                var rise = tariff.SmoothPrice(Need(arc, added[arc]), sharpness) - tariff.SmoothPrice(Need(arc), sharpness);
                prices[arc] = Math.Max(0, rise) + (pricePerBit * added[arc]) + (usual * noise * random.NextDouble());
                prices[arc] += Arc.Link(arc) == shunned && rise > 0 ? 100 * (rise + usual) : 0;
                dearest = Math.Max(dearest, prices[arc]);
            }
        }

        for (var arc = 0; arc < added.Length; arc++)
        {
            added[arc] = added[arc] == PathSearch.Forbidden ? added[arc] : (long)(prices[arc] / dearest * DearestArc);
        }

        return state.Search.Cheapest(tunnel, added)!;
    }

    private BackupRequest Request(Tunnel tunnel, Route working) =>
        !tunnel.Protected ? new BackupRequest(tunnel, working, [], [], Trapped: 0)
        : tunnel.Planned?.Backup is { } backup
            ? new BackupRequest(tunnel, working, start.Failures.Activating(working, backup), [], Trapped: 0)
        : BackupRequest.For(start.Failures, tunnel, working);

    private void Book(Flow flow)
    {
        state.AddWorking(flow.Request.Working, flow.Tunnel.Bandwidth);
        if (flow.Backup is { } backup)
        {
            state.AddBackup(backup, flow.Request.Failures, flow.Request.Bandwidth);
        }
    }

    private void Release(Flow flow)
    {
        state.RemoveWorking(flow.Request.Working, flow.Tunnel.Bandwidth);
        if (flow.Backup is { } backup)
        {
            state.RemoveBackup(backup, flow.Request.Failures, flow.Request.Bandwidth);
        }
    }

    private sealed record Flow(BackupRequest Request, Route? Backup)
    {
        public Tunnel Tunnel => Request.Tunnel;

        public bool Crosses(int arc) => Request.Working.Arcs.Contains(arc) || Backup?.Arcs.Contains(arc) == true;
    }
}

using Emulator.Model;
using Emulator.Protection.Paths;

namespace Emulator.Protection.Diagnosing;

/// <summary>
/// Finds out why one scheme leaves a tunnel blocked or unprotected. It takes the tunnel out of the books, and looks for the
/// paths that would serve it with the least added capacity: within the scheme's limits, and without them. All other tunnels
/// stay where they are, and so does the working path of one that runs.
/// </summary>
internal sealed class Diagnosis(Plan plan, Lazy<Books> books, IScheme scheme)
{
    private readonly int[] down = [.. plan.Down.SelectMany(failure => failure.Links)];

    private Network Network => plan.Network;

    private PathRules Rules { get; } = scheme.Rules();

    private string WhileDown => $"With {string.Join(" and ", plan.Down)} down";

    public Exposure Explain(Placement placement) =>
        placement.Working is { } working
            ? new Exposure([.. WhyExposed(placement, working)])
            : new Exposure(WhyBlocked(placement));

    private Reason WhyBlocked(Placement placement)
    {
        var tunnel = placement.Tunnel;
        if (!Joins(tunnel, without: []))
        {
            return new Reason(ExposureCause.Topology, "It is blocked: no path joins its ends.");
        }

        if (!Joins(tunnel, down))
        {
            return new Reason(ExposureCause.Failure, $"{WhileDown}, no path joins its ends.");
        }

        if (Obstacle(tunnel, arc => !down.Contains(Arc.Link(arc))) is { } obstacle)
        {
            return new Reason(
                ExposureCause.Constraint,
                down.Length > 0 ? $"{WhileDown}, no path {obstacle}." : $"It is blocked: no path {obstacle}."
            );
        }

        if (plan.IsUnsettled)
        {
            return new Reason(ExposureCause.Unsettled, "It has no path yet, since the routers have not settled.");
        }

        var (own, free) = Try(placement, rules =>
            rules.Carry(books.Value, tunnel) is { } found ? found with { Schemes = placement.Schemes } : null
        );
        if (own is { Shortages: [_, ..] shortages } && free is not { Shortages: [] })
        {
            var isExplicit = tunnel.Path is not null && tunnel.Path == own.Placement.Working;
            var limit = Obstacle(tunnel, arc => !down.Contains(Arc.Link(arc)) && books.Value.Room(arc) >= tunnel.Bandwidth);
            return ShortOf(
                isExplicit
                    ? "It is blocked: its explicit path has no room."
                    : $"It is blocked: no path{(limit is null ? "" : $" that {limit}")} has room for it.",
                shortages
            );
        }

        return tunnel is { Planned.Working: null, Path: null } or { LoadSharing.Paths.IsEmpty: true }
                ? new Reason(ExposureCause.Plan, "It is blocked: the plan gives it no path.")
            : own is null && down.Length > 0
                ? new Reason(ExposureCause.Failure, $"{WhileDown}, it has no path: the scheme {Rules.Limit}.")
            : PassedOver("It is blocked: a path has room for it", own);
    }

    /// <summary>What no path over some arcs does, to follow "no path". Of several path options, the first speaks for all.</summary>
    private string? Obstacle(Tunnel tunnel, Func<int, bool> mayUse)
    {
        var options = tunnel.HasDynamicOption ? [tunnel] : tunnel.PathOptions.Select(tunnel.Via);
        var obstacles = options.Select(option => Obstacles.Between(Network, option, mayUse)).ToList();
        return FollowsIgp(tunnel) || obstacles.Contains(null) ? null : obstacles.FirstOrDefault();
    }

    /// <summary>What keeps a tunnel from going round some links. One that only reroutes is held to its path options too.</summary>
    private string? Forbids(Tunnel tunnel, int[] without) =>
        Rules.Reroutes ? Obstacle(tunnel, arc => !without.Contains(Arc.Link(arc)))
        : Network.Joins(tunnel, without) ? null
        : Obstacles.Between(Network, tunnel, arc => !without.Contains(Arc.Link(arc)));

    /// <summary>Whether a new path would have room but for the spare capacity, which includes that of the tunnel's own backups.</summary>
    private bool AreBackupsInTheWay(Tunnel tunnel, Route working)
    {
        return scheme.Family.SignalsLsps && !HasPath(books.Value.Room) && HasPath(arc => books.Value.Room(arc) + plan.Spare[arc]);

        bool HasPath(Func<int, long> room)
        {
            long[] costs =
            [
                .. Enumerable
                    .Range(0, Network.ArcCount)
                    .Select(arc =>
                        !down.Contains(Arc.Link(arc)) && (working.Arcs.Contains(arc) || room(arc) >= tunnel.Bandwidth)
                            ? 1
                            : PathSearch.Forbidden
                    ),
            ];
            return new PathSearch(Network).Cheapest(tunnel, costs) is not null;
        }
    }

    private IEnumerable<Reason> WhyExposed(Placement placement, Route working)
    {
        var tunnel = placement.Tunnel;
        if (working.Arcs.Any(arc => Network.IsClosed(arc, tunnel.From)))
        {
            yield return new Reason(
                ExposureCause.Constraint,
                $"It still crosses {Obstacles.Drained(Network)}."
                    + (AreBackupsInTheWay(tunnel, working) ? " Backups hold the room that it needs to leave." : "")
            );
        }
        if (scheme.Family.SignalsLsps && tunnel.Constraints.ExcludesArcs && !tunnel.Constraints.Admit(Network, working.Arcs))
        {
            var broken = tunnel.Constraints.Culprits(Network, some => some.Admit(Network, working.Arcs));
            yield return new Reason(ExposureCause.Constraint, $"It is still on a path that breaks {broken}.");
        }

        if (!Rules.Reroutes && (!tunnel.Protected || scheme.Reservation == Reservation.None))
        {
            yield return tunnel.Protected
                ? new Reason(ExposureCause.Scheme, $"The scheme {scheme.Name} sets up no backups.")
                : new Reason(ExposureCause.NotAsked, "It asks for no protection.");
            yield break;
        }

        var cutting = plan.Failures.Cutting(working);
        var exposed = Lost(placement, cutting);
        var unavoidable = Array.FindAll(exposed, k => !Joins(tunnel, plan.Failures[k].Links));
        if (unavoidable.Length > 0)
        {
            yield return new Reason(ExposureCause.Topology, $"No path avoids {Either(unavoidable)}.");
        }

        int[] forNow = [.. exposed.Except(unavoidable).Where(k => !Joins(tunnel, [.. down, .. plan.Failures[k].Links]))];
        if (forNow.Length > 0)
        {
            yield return new Reason(ExposureCause.Failure, $"{WhileDown}, no path avoids {Either(forNow)}.");
        }

        var withheld = exposed
            .Except(unavoidable)
            .Except(forNow)
            .ToLookup(k => plan.IsUnsettled ? null : scheme.Withholds(Network, tunnel, working, plan.Failures[k]));
        foreach (var same in withheld)
        {
            if (same.Key is { } sentence)
            {
                yield return new Reason(
                    ExposureCause.Scheme,
                    sentence.Replace("{0}", Either([.. same]), StringComparison.Ordinal)
                );
            }
        }

        var forbidden = withheld[null].ToLookup(k => Forbids(tunnel, [.. down, .. plan.Failures[k].Links]));
        foreach (var same in forbidden.Where(same => same.Key is not null))
        {
            yield return new Reason(ExposureCause.Constraint, $"No path that {same.Key} avoids {Either([.. same])}.");
        }

        int[] avoidable = [.. forbidden[null]];
        if (avoidable.Length == 0 || Rules.Reroutes)
        {
            yield break;
        }

        var reasons = plan.IsUnsettled
            ? [new Reason(ExposureCause.Unsettled, "It is not fully protected yet, since the routers have not settled.")]
            : WhyNoBackup(placement, survived: [.. cutting.Except(exposed)], avoidable);
        foreach (var reason in reasons)
        {
            yield return reason;
        }
    }

    /// <param name="avoidable">Failures that take the tunnel down, although each leaves a path between its ends.</param>
    private IEnumerable<Reason> WhyNoBackup(Placement placement, int[] survived, int[] avoidable)
    {
        if (PlannedBackupLacks(placement, avoidable) is [_, ..] lacking)
        {
            yield return ShortOf("Its planned backup has no room.", lacking);
            yield break;
        }

        var (own, free) = Try(placement, rules => Protect(rules, placement, [.. survived, .. avoidable]));
        var beyondRules = Lost(own!.Placement, avoidable);
        var trapped = Lost(free!.Placement, beyondRules);
        if (trapped.Length > 0)
        {
            var none = placement.LoadSharing is null ? "backup for this working path also" : "path of its multipath";
            yield return placement.Tunnel.StandbyPath is not null
                ? new Reason(ExposureCause.Constraint, $"Its explicit standby cannot take it round {Either(trapped)}.")
            : down.Length > 0 ? new Reason(ExposureCause.Failure, $"{WhileDown}, no {none} avoids {Either(trapped)}.")
            : new Reason(ExposureCause.Trap, $"No {none} avoids {Either(trapped)}.");
        }

        if (beyondRules.Except(trapped).ToArray() is [_, ..] ruledOut)
        {
            yield return new Reason(
                ExposureCause.Scheme,
                $"No backup avoids {Either(ruledOut)}: the scheme {Rules.Limit ?? "allows none"}."
            );
        }

        int[] gained = [.. avoidable.Except(beyondRules)];
        if (gained.Length == 0)
        {
            yield break;
        }

        var against = survived.Length == 0 && beyondRules.Length == 0 ? "" : $" that avoids {Either(gained)}";
        var hasRoomBeyondLimit = free.Shortages.Count == 0 && Lost(free.Placement, gained).Length == 0;
        if (own.Shortages.Count > 0 && !hasRoomBeyondLimit)
        {
            yield return ShortOf(
                placement.LoadSharing is null
                    ? $"No backup path{against} has room for it."
                    : "Its other paths have no room for it.",
                own.Shortages
            );
            yield break;
        }

        yield return BlamePlan(placement, gained) is { } sentence
            ? new Reason(ExposureCause.Plan, sentence)
            : PassedOver($"A backup path{against} has room for it", own);
    }

    /// <summary>The tunnel with new backups from this scheme. Those of its other scheme stay.</summary>
    private Placement Protect(PathRules rules, Placement placement, int[] failures)
    {
        var found = rules.Protect(books.Value, placement with { Schemes = [scheme] }, failures);
        return placement.Schemes.Count < 2 ? found with { Schemes = placement.Schemes }
            : scheme.Family.RepairsOnTheWay ? placement with { Segments = found.Segments }
            : placement with { Backup = found.Segments is [var whole] ? whole.Backup : null };
    }

    /// <summary>What the planned backup is short of, where the tunnel lacks it and it would survive the failures.</summary>
    private IReadOnlyList<Shortage> PlannedBackupLacks(Placement placement, int[] failures)
    {
        if (PlannedOf(placement)?.Backup is not { } backup || backup == placement.Backup || !books.Value.IsWhole(backup))
        {
            return [];
        }

        var asPlanned = placement with { Backup = backup };
        return Lost(asPlanned, failures).Length == 0 ? Try(placement, _ => asPlanned).Own?.Shortages ?? [] : [];
    }

    /// <summary>Null unless the tunnel has just the paths that were planned for it.</summary>
    private string? BlamePlan(Placement placement, int[] failures) =>
        placement.Tunnel.LoadSharing is not null && placement.LoadSharing is { Down: 0 } ? "The plan gives it no more paths."
        : PlannedOf(placement) is not { } planned || planned.Backup != placement.Backup ? null
        : planned.Backup is null ? "The plan gives it no backup."
        : $"Its planned backup does not avoid {Either(failures)}.";

    /// <summary>A tunnel's planned paths, while it runs on the working one and its scheme takes a planned backup.</summary>
    private PlannedPaths? PlannedOf(Placement placement) =>
        Rules is BackupRules { Reach: BackupReach.EndToEnd }
        && placement.Tunnel.Planned is { } paths
        && paths.Working == placement.Working
            ? paths
            : null;

    /// <summary>A search in place of what the tunnel has now: within the scheme's limits, and without them.</summary>
    private (Attempt? Own, Attempt? Free) Try(Placement placement, Func<PathRules, Placement?> search)
    {
        books.Value.Remove(placement);
        var own = Under(Rules);
        var free = Rules.Limit is null ? own : Under(Rules.Unlimited);
        books.Value.Add(placement);
        return (own, free);

        Attempt? Under(PathRules rules) => search(rules) is { } found ? new Attempt(found, books.Value.Shortages(found)) : null;
    }

    private Reason ShortOf(string sentence, IReadOnlyList<Shortage> shortages)
    {
        var links = shortages.Select(each =>
            $"link {Network.LinkOf(each.Arc).Name} from {Network.Routers[Network.From(each.Arc)].Name} by {Units.Bandwidth(each.Amount)}"
        );
        return new Reason(ExposureCause.Capacity, $"{sentence} Short of capacity: {string.Join(", ", links)}.")
        {
            Shortages = shortages,
        };
    }

    /// <param name="own">The best within the scheme's limits.</param>
    private Reason PassedOver(string room, Attempt? own) =>
        new(
            ExposureCause.Scheme,
            $"{room}, but the scheme {(own is { Shortages: [] } ? Rules.BlindSpot : Rules.Limit) ?? "has not taken it"}."
        );

    private int[] Lost(Placement placement, int[] failures) =>
        Array.FindAll(failures, k => !placement.Survives(plan.Failures[k]));

    private bool FollowsIgp(Tunnel tunnel) => Rules.Reroutes && !tunnel.IsConstrained;

    private bool Joins(Tunnel tunnel, IEnumerable<int> without) =>
        FollowsIgp(tunnel) ? Network.JoinsByIp(tunnel.From, tunnel.To, without) : Network.Joins(tunnel.From, tunnel.To, without);

    private string Either(int[] failures) => string.Join(" or ", failures.Select(k => plan.Failures[k]));

    private sealed record Attempt(Placement Placement, IReadOnlyList<Shortage> Shortages);
}

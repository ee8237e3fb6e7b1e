using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>
/// The merge point (RFC 4090, 7), which any router may have to be. A backup whose remaining route equals that of its LSP, or of another detour of it, goes no
/// further: it follows that leader's label. A leader outlives its own upstream for as long as it has followers.
/// </summary>
internal sealed class MergePoint : ILspExtension
{
    private readonly RouterContext router;
    private readonly LspTable lsps;

    // An LSP and its backups have the same session and LSP id.
    private readonly Dictionary<(Session, ushort), List<Member>> groups = [];
    private readonly List<Member> changed = [];
    private readonly List<Member> waiting = [];

    private readonly Alarm waitEnded;
    private (RsvpMessage? Own, Member? Leader) prepared;

    public MergePoint(RouterContext router, LspTable lsps)
    {
        this.router = router;
        this.lsps = lsps;

        waitEnded = router.Timers.Create(EndWaits);
    }

    public string? Unsettled =>
        waiting.Exists(member => !member.IsRemoved) ? "is keeping cut LSPs for their bypass tunnels" : null;

    /// <summary>Whether the Path that was just prepared has a leader that takes it on from here.</summary>
    public bool MergesHere => prepared.Leader is { } leader && !router.Owns(leader.State.Key.Session.Tail);

    public (RsvpMessage Path, RsvpError? Problem) Prepare(RsvpMessage path, RsvpNeighbour? from)
    {
        var key = LspKey.Of(path);
        var known = Find(key);
        var isBypassed = from?.IsRemote == true;
        if (known is { IsDetour: true, State.Upstream: { IsClosed: false } other } && other != from)
        {
            // Another neighbour still sends an older detour of this name, and must not go on using its label.
            lsps.Fail(known.State, RsvpErrors.NoRoute(router.RouterId));
            known = null;
        }
        else if (known is not null && (known.IsHeld || known.State.Upstream != from || !GoesAs(known, path)))
        {
            lsps.Tear(known.State);
            known = null;
        }

        var canMerge = isBypassed || (from is not null || path.Detours.Length > 0) && !router.Owns(key.Session.Tail);
        prepared = (
            path,
            known is not null ? known.Leader
            : canMerge && !AsksForProtection(path) ? LeaderOf(path)
            : null
        );
        if (known is null && path.Detours is [] && groups.ContainsKey(GroupOf(key)))
        {
            // 7.1.2: of Paths that have one name and one next hop, that of the protected LSP goes on.
            Group(key)
                .FindAll(other => other.State.Key.Sender.DetourPort != 0 && IsTakenFor(other, path))
                .ForEach(other => lsps.Fail(other.State, RsvpErrors.NoRoute(router.RouterId)));
        }

        var isUseless = prepared.Leader is { } leader ? key.Sender.DetourPort != 0 && CrossesAvoided(leader, path) : isBypassed;
        return isUseless ? (path, RsvpErrors.NoRoute(router.RouterId)) : (known is null ? path : Combined(path, known), null);
    }

    public void Accepted(LspState state)
    {
        var member = Find(state.Key);
        if (member is null && prepared.Leader is null && state.Path.Detours is [] && !AsksForProtection(state.Path))
        {
            return;
        }

        if (member is null)
        {
            member = new Member(state, prepared.Leader);
            groups[GroupOf(state.Key)] = [.. Group(state.Key), member];
            member.Leader?.Followers.Add(member);
        }

        member.Own = prepared.Own ?? state.Path;
        Touch(member.Leader);
    }

    /// <summary>Takes the followers along to a new label at once, since traffic may be on its way.</summary>
    public void Reserved(LspState state)
    {
        if (Find(state.Key) is { Followers.Count: > 0 } leader)
        {
            Splice(leader);
        }
    }

    public void Recorded(LspState state) => Reserved(state);

    /// <summary>RFC 4090, 7.1.3: a ResvTear climbs the merged backups too.</summary>
    public void Unreserved(LspState state) =>
        Find(state.Key)?.Followers.ToList().ForEach(follower => lsps.Unreserve(follower.State));

    public void Removed(LspState state)
    {
        if (Find(state.Key) is not { } member || member.State != state)
        {
            return;
        }

        member.IsRemoved = true;
        if (Group(state.Key).Remove(member) && Group(state.Key).Count == 0)
        {
            groups.Remove(GroupOf(state.Key));
        }

        member.Leader?.Followers.Remove(member);
        Touch(member.Leader);
        Touch(member.Followers.Count > 0 ? member : null);
    }

    /// <summary>Keeps an LSP whose upstream part is gone, if a backup has merged into it or may be about to (7.2).</summary>
    public bool Holds(LspState state)
    {
        // A merge point hears of a bypass tunnel only once that is in use.
        var awaitsBypass =
            state.Upstream is { IsClosed: true }
            && AsksForProtection(state.Path)
            && state.Path.FastReroute?.Methods != RepairMethods.OneToOne;
        if (Find(state.Key) is not { } member || (member.Followers.Count == 0 && !awaitsBypass))
        {
            return false;
        }

        member.IsHeld = true;
        if (state.Upstream is not null)
        {
            lsps.DropUpstream(state, keepLabel: true);
        }

        if (member.Followers.Count == 0)
        {
            member.WaitsUntil = router.Now + router.Settings.Signalling.SetupTimeout;
            waiting.Add(member);
            waitEnded.Within(router.Settings.Signalling.SetupTimeout);
        }

        Touch(member);
        return true;
    }

    private static bool AsksForProtection(RsvpMessage path) =>
        path.FastReroute is not null || path.SessionAttribute?.Flags.HasFlag(SessionFlags.LocalProtection) == true;

    private static (Session, ushort) GroupOf(LspKey key) => (key.Session, key.Sender.LspId);

    /// <summary>A merged detour names all the routers that it serves (8.1), and books the most that any asks for all their failures.</summary>
    private static RsvpMessage Combined(RsvpMessage own, Member leader)
    {
        if (own.Detours.Length == 0 || leader.Followers.Count == 0)
        {
            return own;
        }

        var served = leader.Followers.Select(follower => follower.Own).Concat(leader.IsHeld ? [] : [own]).ToList();
        // A detour without a guarantee has no claim on what the others reserve.
        var reserving = served.FindAll(path => path.Tspec?.Rate > 0) is [_, ..] some ? some : served;
        return own with
        {
            Detours = [.. served.SelectMany(path => path.Detours).Distinct()],
            Tspec = served.Select(path => path.Tspec).MaxBy(tspec => tspec?.Rate),
            PrimaryPathRoute = [.. reserving.SelectMany(path => path.PrimaryPathRoute).Distinct().Order()],
            Protection = (served.Find(path => path.Protection is { Operational: true }) ?? served[0]).Protection,
        };
    }

    private List<Member> Group(LspKey key) => groups.GetValueOrDefault(GroupOf(key)) ?? [];

    private Member? Find(LspKey key) => groups.TryGetValue(GroupOf(key), out var group) ? Named(group, key) : null;

    private static Member? Named(List<Member> group, LspKey key) => group.Find(member => member.State.Key == key);

    private ExplicitHop[] Onward(RsvpMessage path) => [.. path.ExplicitRoute.SkipWhile(hop => router.Owns(hop.Address))];

    private bool GoesAs(Member member, RsvpMessage path) => Onward(member.Own).AsSpan().SequenceEqual(Onward(path));

    /// <summary>The protected LSP is preferred. A backup without a DETOUR object can follow only that (7.1.1).</summary>
    private Member? LeaderOf(RsvpMessage path) =>
        groups
            .GetValueOrDefault(GroupOf(LspKey.Of(path)))
            ?.Where(other =>
                other.Leader is null
                && (path.Detours.Length > 0 || !other.IsDetour)
                && (GoesAs(other, path) || IsTakenFor(other, path))
            )
            .OrderBy(other => other.IsDetour)
            .FirstOrDefault();

    /// <summary>Whether the next hop would take a Path for a member's, which has the same name on the wire (7.1.2).</summary>
    private bool IsTakenFor(Member member, RsvpMessage path) =>
        member.State.Key.Sender.Address == path.Sender?.Address
        && member.State.Downstream is { } next
        && Onward(path) is [var hop, ..]
        && (hop.Includes(next.NextHop.Address) || hop.Includes(next.RouterId));

    private bool CrossesAvoided(Member leader, RsvpMessage detour) =>
        !GoesAs(leader, detour)
        && detour.Detours.Any(pair =>
            pair.Avoided == leader.State.Downstream?.RouterId || Onward(leader.Own).Any(hop => hop.Address == pair.Avoided)
        );

    /// <summary>What follows changes other LSPs, so it waits until the change to this one is complete.</summary>
    private void Touch(Member? leader)
    {
        if (leader is not null)
        {
            changed.Add(leader);
            lsps.Defer(Update);
        }
    }

    private void Update()
    {
        var due = changed.Distinct().ToList();
        changed.Clear();
        foreach (var leader in due)
        {
            if (leader.Followers.Count > 0)
            {
                waiting.Remove(leader);
            }

            if (leader.IsRemoved)
            {
                var error = RsvpErrors.NoRoute(router.RouterId);
                leader.Followers.ToList().ForEach(follower => lsps.Fail(follower.State, error));
            }
            else if (leader is { IsHeld: true, Followers.Count: 0 } && !waiting.Contains(leader))
            {
                lsps.Tear(leader.State);
            }
            else if (
                leader.IsDetour
                && Combined(leader.Own, leader) is var path
                && !RsvpMessages.SameRequest(leader.State.Path, path)
            )
            {
                lsps.Accept(leader.State, path, Onward(path));
            }

            Splice(leader);
        }
    }

    private void Splice(Member leader)
    {
        if (leader is { IsRemoved: false, State.Out: { } hop })
        {
            foreach (
                var follower in leader.Followers.FindAll(follower => follower.State.Out != hop || follower.State.OwesConfirmation)
            )
            {
                follower.State.Recorded = leader.State.Recorded;
                follower.State.Terms = leader.State.Terms is { } terms ? terms with { Flowspec = null } : null;
                lsps.Reserve(follower.State, hop);
            }
        }
    }

    private void EndWaits()
    {
        waiting.FindAll(member => member.WaitsUntil <= router.Now && !member.IsRemoved).ForEach(Touch);
        waiting.RemoveAll(member => member.WaitsUntil <= router.Now);
        if (waiting is [var next, ..])
        {
            waitEnded.Set(next.WaitsUntil - router.Now);
        }
    }

    private sealed class Member(LspState state, Member? leader)
    {
        public LspState State => state;

        public Member? Leader => leader;

        public List<Member> Followers { get; } = [];

        /// <summary>Its Path, without what the followers add.</summary>
        public RsvpMessage Own { get; set; } = state.Path;

        public bool IsDetour => Own.Detours.Length > 0;

        public bool IsHeld { get; set; }

        public bool IsRemoved { get; set; }

        public TimeSpan WaitsUntil { get; set; }
    }
}

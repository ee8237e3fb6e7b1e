using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Router;
using Emulator.Router.Rsvp;
using Emulator.Tests.Support;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Router.Recovery;

/// <summary>
/// What a tunnel does under every family. Each run is also judged by all invariants, which include that no LSP is left over
/// and that no tunnel lacks a path or a backup that it could have.
/// </summary>
public sealed class BehaviourTests
{
    /// <summary>Three ways from A to C, of which the one by B is shortest. B also reaches the other two.</summary>
    private const string Links = """
        defaults: {capacity: 100M}
        links:
          - [A, B]
          - [B, C]
          - {ends: [A, D], metric: 2}
          - {ends: [D, C], metric: 2}
          - {ends: [A, E], metric: 3}
          - {ends: [E, C], metric: 3}
          - {ends: [B, D], metric: 5}
          - {ends: [B, E], metric: 5}
        """;

    private static readonly string[] All =
    [
        "ssr",
        "bypass",
        "detour",
        "bypass, ssr",
        "segments",
        "spm",
        "ispm",
        "ecmp",
        "ti-lfa",
    ];

    public static TheoryData<string> Schemes => [.. All];

    public static TheoryData<string> WithLsps => [.. All.Where(names => Last(names).Family.SignalsLsps)];

    public static TheoryData<string> WithOnePrimary =>
        [.. All.Where(names => Last(names) is { Family.SignalsLsps: true } and not ILoadSharingScheme)];

    [Fact]
    public void Every_family_is_held_to_these_tests() =>
        Assert.Equal(
            Families.All.Select(family => family.Name).Order(),
            All.Select(names => Last(names).Family.Name).Distinct().Order()
        );

    [Theory]
    [MemberData(nameof(Schemes))]
    public void A_cut_is_survived_and_its_repair_brings_the_tunnel_home(string scheme)
    {
        var result = Lab(scheme, "{at: 0s, fail: {link: [B, C]}}, {at: 1s, repair: {link: [B, C]}}").Passes();

        var cut = Assert.Single(result.Events[0].Tunnels);
        Assert.True(cut.Restored);
        Assert.InRange(cut.Outage.TotalMilliseconds, 1, 100);
        Assert.Equal(result.Settled.Plan.Placements[0].Working, result.Final.Plan.Placements[0].Working);
        Assert.Equal(result.Settled.Plan.Working, result.Final.Plan.Working);
    }

    [Theory]
    [MemberData(nameof(WithLsps))]
    public void Without_revert_the_tunnel_stays_away_and_loses_nothing_more(string scheme)
    {
        var result = Lab(
                scheme,
                "{at: 0s, fail: {link: [B, C]}}, {at: 1s, repair: {link: [B, C]}}",
                settings: "protection.revert=false"
            )
            .Passes();

        Assert.Equal("ADC", Working(result));
        Assert.Empty(result.Events[1].Tunnels);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void A_second_failure_in_the_middle_of_recovery_is_survived(string scheme) => Assert.All([0, 1, 3, 20, 150], ms =>
        {
            var result = Lab(scheme, $"{{at: 0s, fail: {{link: [B, C]}}}}, {{at: {ms}ms, fail: {{router: D}}}}").Passes();

            Assert.Equal("AEC", Working(result));
            Assert.Equal(0, result.Events[1].Unrestored);
        });

    [Theory]
    [MemberData(nameof(Schemes))]
    public void The_tunnel_is_protected_again_after_any_router_reboots(string scheme) => Assert.All("ABCD", router =>
        {
            var result = Lab(scheme, $"{{at: 0s, fail: {{router: {router}}}}}, {{at: 300ms, repair: {{router: {router}}}}}")
                .Passes();

            Assert.Equal("ABC", Working(result));
            Assert.Null(result.Final.Plan.UnprotectedBecause(result.Final.Plan.Placements[0]));
        });

    [Theory]
    [MemberData(nameof(WithLsps))]
    public void An_ingress_that_boots_with_its_explicit_path_broken_takes_another_and_returns(string scheme)
    {
        const string reboot = "{at: 0s, fail: {link: [B, C]}}, {at: 1s, fail: {router: A}}, {at: 2s, repair: {router: A}}";
        const string pinned = "{name: t, from: A, to: C, bandwidth: 10M, path: [A, B, C], SCHEME}";

        Assert.Equal("ADC", Working(Lab(scheme, reboot, pinned).Passes()));
        Assert.Equal("ABC", Working(Lab(scheme, reboot + ", {at: 12s, repair: {link: [B, C]}}", pinned).Passes()));
    }

    [Theory]
    [MemberData(nameof(WithOnePrimary))]
    public void A_backup_that_is_refused_for_no_flooded_reason_takes_another_path(string scheme) =>
        Assert.All(Enum.GetValues<Blame>(), blame =>
        {
            var lab = Lab(
                scheme,
                "{at: 0s, add: {name: t, from: A, to: C, bandwidth: 10M, SCHEME}}",
                "{name: other, from: E, to: C, protected: false}"
            );
            var (run, network) = lab.Settled();
            var refusing = network.Router(RouterNamed(lab, "D"))!;
            var refusals = new Refusals(blame, refusing.Config.RouterId);
            refusing.Rsvp.Lsps.Extensions.Add(refusals);

            var plan = run.Finish(lab.Events).Final.Plan;

            Assert.InRange(refusals.Count, 1, 100);
            Assert.Null(plan.UnprotectedBecause(plan.Placements[1]));
        });

    [Theory]
    [MemberData(nameof(WithLsps))]
    public void A_preempted_tunnel_returns_as_soon_as_flooding_shows_room(string scheme)
    {
        // The strong tunnel takes the only link for long enough that any back-off would have grown to many seconds.
        var lab = Parse(
            scheme,
            """
            links: [{ends: [A, B], capacity: 10M}]
            tunnels: [{name: weak, from: A, to: B, bandwidth: 10M, SCHEME}]
            events:
              - {at: 0s, add: {name: strong, from: A, to: B, bandwidth: 10M, setup-priority: 0, SCHEME}}
              - {at: 20s, remove: {tunnel: strong}}
            """,
            "probes.interval=20ms"
        );

        var weak = lab.Passes().Events.SelectMany(each => each.Tunnels).Where(tunnel => tunnel.Name == "weak").ToList();

        // Where BFD has to confirm the new LSP, that takes up to a second more.
        Assert.InRange(weak.Sum(tunnel => tunnel.Outage.TotalSeconds), 19.5, Last(scheme) is ILoadSharingScheme ? 21.5 : 20.5);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void A_tunnel_that_is_removed_in_the_middle_of_recovery_leaves_nothing(string scheme) => Assert.All([0, 2, 100], ms =>
        {
            var final = Lab(scheme, $"{{at: 0s, fail: {{link: [B, C]}}}}, {{at: {ms}ms, remove: {{tunnel: t}}}}").Passes().Final;

            Assert.Empty(final.Routers.SelectMany(router => router!.Lsps));
            Assert.Equal(0, final.Plan.Working.Sum() + final.Plan.Spare.Sum());
        });

    [Theory]
    [MemberData(nameof(Schemes))]
    public void Lost_messages_delay_recovery_and_do_not_stop_it(string scheme) => Assert.All([1, 2, 3], seed =>
        {
            const string events =
                "{at: 0s, disturb: {drop: control, share: 0.3, for: 2s}}, {at: 0s, fail: {link: [B, C]}}, {at: 1s, repair: {link: [B, C]}}";

            var plan = Lab(scheme, events, settings: $"seed={seed}").Passes().Final.Plan;

            Assert.Null(plan.UnprotectedBecause(plan.Placements[0]));
        });

    [Theory]
    [MemberData(nameof(WithLsps))]
    public void A_protection_level_scales_the_spare_capacity_in_the_planner_and_the_routers(string scheme)
    {
        const string cut = "{at: 0s, fail: {link: [B, C]}}";
        var half = Lab(scheme, cut, "{name: t, from: A, to: C, bandwidth: 12M, protection-level: 0.5, SCHEME}");
        var whole = Lab(scheme, cut, "{name: t, from: A, to: C, bandwidth: 12M, SCHEME}");

        var spare = half.Passes().Settled.Plan.Spare.Sum();

        Assert.InRange(2 * spare, whole.Passes().Settled.Plan.Spare.Sum() - 20, whole.Passes().Settled.Plan.Spare.Sum() + 20);
        Assert.Equal(half.Plan(TestContext.Current.CancellationToken).Spare.Sum(), spare);
    }

    [Theory]
    [MemberData(nameof(WithOnePrimary))]
    public void Of_two_backups_that_meet_on_a_full_link_the_first_stays(string scheme)
    {
        var lab = Parse(
            scheme,
            """
            defaults: {capacity: 100M}
            links: [[A, B], [C, D], [A, X], [C, X], [X, Y], [Y, B], [Y, D]]
            tunnels: [{name: first, from: A, to: B, bandwidth: 100M, SCHEME}, {name: second, from: C, to: D, bandwidth: 100M, SCHEME}]
            events: [{at: 0s, fail: {link: [A, B]}}, {at: 100ms, fail: {link: [C, D]}}]
            """
        );

        var outcome = Assert.Single(lab.Passes().Events[1].Tunnels, tunnel => tunnel.LostProbes > 0);

        Assert.Equal(("second", false), (outcome.Name, outcome.Restored));
    }

    private static IScheme Last(string names) => Families.FindScheme(names.Split(", ")[^1])!.Create(SchemeOptions.Defaults);

    private static string? Working(RunResult result) => result.Spell(result.Final.Plan.Placements[0].Working);

    private static int RouterNamed(Lab lab, string name) =>
        lab.Network.Routers.Index().First(router => router.Item.Name == name).Index;

    private static Lab Lab(
        string scheme,
        string events,
        string tunnel = "{name: t, from: A, to: C, bandwidth: 10M, SCHEME}",
        params string[] settings
    ) => Parse(scheme, $"{Links}\ntunnels: [{tunnel}]\nevents: [{events}]", settings);

    /// <summary>The word SCHEME in the text stands for a tunnel's key.</summary>
    private static Lab Parse(string scheme, string text, params string[] settings) =>
        TestLab.Parse(
            text.Replace("SCHEME", $"scheme: [{scheme}]"),
            [
                $"protection.scheme={Last(scheme).Name}",
                "protection.wait-to-restore=200ms",
                .. Last(scheme) is ILoadSharingScheme ? ["protection.options.splits=plain"] : Array.Empty<string>(),
                .. settings,
            ]
        );

    /// <summary>The addresses by which vendors' routers name themselves in an error.</summary>
    private enum Blame
    {
        IncomingInterface,
        RouterId,
        UnknownAddress,
    }

    /// <summary>Makes a router refuse every Path, as by a policy.</summary>
    private sealed class Refusals(Blame blame, Ipv4 routerId) : ILspExtension
    {
        public int Count { get; private set; }

        public (RsvpMessage Path, RsvpError? Problem) Prepare(RsvpMessage path, RsvpNeighbour? from)
        {
            Count++;
            var node = blame switch
            {
                Blame.IncomingInterface => from!.Port.Address,
                Blame.RouterId => routerId,
                _ => Ipv4.Parse("192.0.2.1"),
            };
            return (path, new RsvpError(node, 0, RsvpErrorCode.UnknownObjectClass, 0));
        }
    }
}

using Emulator.Experiments.Studies;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd.Arrivals;
using static Emulator.Tests.Protection.Recovery.EndToEnd.Figure;

namespace Emulator.Tests.Protection.Recovery.EndToEnd;

/// <summary>The paper has no worked example, so these are its definitions, worked by hand.</summary>
public sealed class LoChuangTests
{
    // Three ways from 1 to 2 besides the direct link, and a link apart whose failure others are protected against.
    private const string Theta = "1-2 1-3 3-2 1-4 4-2 1-5 5-6 6-2 8-9";

    [Fact]
    public void Min_cost_takes_the_backup_with_the_least_reservation_cost()
    {
        var figure = new Figure(Theta);
        figure.Reserve(4, against: (1, 2), 1, 3, 2);
        figure.Reserve(1, against: (8, 9), 1, 4, 2);
        figure.Reserve(2, against: (8, 9), 1, 5, 6);

        // Through 3 nothing can be shared (6), through 4 one unit a link (4), and through 5 two on two links (5).
        Assert.Equal(figure.Path(1, 4, 2), Scheme("min-cost").Backup(figure.State, figure.Request(3, 1, 2)));
    }

    [Fact]
    public void Combined_min_cost_takes_a_longer_working_path_for_a_free_backup()
    {
        var figure = new Figure("1-2 1-3 3-2 1-4 4-2");
        figure.Reserve(5, against: (1, 2), 1, 3, 2);

        // The direct link costs 1 + 2 for its backup; the way through 4 costs 2 + 0.
        Assert.Equal(figure.Path(1, 4, 2), Scheme("combined-min-cost").Working(figure.State, Demand(1, 2, 1)));
    }

    [Fact]
    public void Of_equal_savings_the_adjustment_takes_the_one_with_the_highest_a_pq()
    {
        var figure = new Figure(Theta);
        figure.Reserve(2, against: (8, 9), 1, 3, 2);
        figure.Reserve(6, against: (8, 9), 1, 4, 2);
        figure.Reserve(1, against: (1, 2), 1, 4);
        var (request, scheme) = (figure.Request(1, 1, 2), Scheme("min-cost"));

        Assert.Equal(4.5e6, Adjustment.Slack(figure.State, request, figure.Path(1, 4, 2), figure.State.AddedSpare(request)));
        Assert.Equal(figure.Path(1, 4, 2), scheme.Improve(figure.State, request, figure.Path(1, 5, 6, 2), minimumGain: 1));
        Assert.Equal(figure.Path(1, 4, 2), scheme.Improve(figure.State, request, figure.Path(1, 3, 2), minimumGain: 0));
        Assert.Null(scheme.Improve(figure.State, request, figure.Path(1, 3, 2), minimumGain: 1));
        Assert.Null(scheme.Improve(figure.State, request, figure.Path(1, 4, 2), minimumGain: 0));
    }

    [Theory]
    [InlineData(0.09, true)]
    [InlineData(0.1, false)]
    public void The_adjustment_waits_for_its_threshold(double threshold, bool due)
    {
        // 5 of the 60 - 10 units that the working path leaves.
        var figure = new Figure("1-2:10 1-3:10 3-2:10");
        figure.State.AddWorking(figure.Path(1, 2), 10 * Units.Mega);
        figure.Reserve(5, against: (1, 2), 1, 3);

        Assert.Equal(due, new Adjustment(threshold, 30).IsDue(figure.State));
    }

    [Fact]
    public void Random_backup_draws_every_candidate_and_repeats_itself_for_one_seed()
    {
        var figure = new Figure(Theta);
        var request = new PlanRequest(
            figure.State.Failures,
            [.. Enumerable.Range(0, 40).Select(i => Demand(1, 2, 1) with { Name = $"t{i}", Path = figure.Path(1, 2) })]
        );

        Assert.Equal(3, Backups(1).Distinct().Count());
        Assert.Equal(Backups(1), Backups(1));
        Assert.NotEqual(Backups(1), Backups(2));

        List<Route?> Backups(int seed) =>
            [.. Scheme("random-backup").Plan(request with { Seed = seed }).Placements.Select(p => p.Backup)];
    }

    [Fact]
    public void Two_failures_restore_only_what_has_an_intact_backup_and_room_on_it()
    {
        var figure = new Figure("1-2 1-3 3-2 1-4 4-2");
        Placement[] placements =
        [
            new(Demand(1, 2, 1), figure.Path(1, 2), figure.Path(1, 4, 2)),
            new(Demand(1, 2, 1), figure.Path(1, 3, 2), figure.Path(1, 4, 2)),
        ];
        figure.Reserve(1, against: (1, 2), 1, 4, 2);
        var plan = Plan.Of(Scheme("min-cost"), figure.State, placements);

        // The ten pairs hit a tunnel 11 times. Two pairs hit both, of which one fits; one pair hits the second alone.
        Assert.Equal(1, Survivability.OfSingleFailures(plan));
        Assert.Equal(3 / 11.0, Survivability.OfDoubleFailures(plan));
    }
}

using Emulator.Experiments.Results;
using Emulator.Experiments.Studies;
using Emulator.Labs;
using Emulator.Labs.Writing;
using Emulator.Model;
using Emulator.Tests.Support;

namespace Emulator.Tests.Experiments.Studies;

public sealed class StudyTests
{
    [Fact]
    public void Poisson_blocking_on_one_link_is_erlang_b()
    {
        var lab = SchemeLabs.Written(
            """
            links: [{ends: [A, B], capacity: 10M}]
            study: {schemes: none, arrivals: poisson, loads: [12, 20], requests: 5000, measures: [blocking, carried]}
            """
        );

        foreach (var point in Run(lab).Points)
        {
            // Each direction has ten circuits, and half of the load.
            var erlangs = point.Load / 2.0;
            var blocking = Enumerable.Range(1, 10).Aggregate(1.0, (b, circuits) => erlangs * b / (circuits + (erlangs * b)));
            Assert.Equal(blocking, point[0]!.Mean, tolerance: 2 * point[0]!.Margin!.Value);
            Assert.Equal(point.Load * (1 - blocking), point[1]!.Mean, tolerance: 2 * point[1]!.Margin!.Value);
            Assert.InRange(point[0]!.Margin!.Value, 0, 0.02);
        }
    }

    [Fact]
    public void A_request_without_room_for_its_backup_is_blocked()
    {
        var lab = SchemeLabs.Written(
            """
            links: [{ends: [A, B], capacity: 10M}, {ends: [A, C], capacity: 4M}, [C, B]]
            tunnels: [{from: A, to: B, bandwidth: 1M}]
            study: {schemes: [fir, scw, sr], ends: tunnels, loads: 10, seeds: 1, measures: [blocking, abcc, ns1]}
            """
        );

        Assert.All(Run(lab).Points, point => Assert.Equal([0.6, 2, 1], point.Runs[0]!));
    }

    [Theory]
    [InlineData(1, 12.706)]
    [InlineData(5, 2.571)]
    [InlineData(14, 2.145)]
    [InlineData(99, 1.984)]
    public void Intervals_use_students_t(int degrees, double tabled) => Assert.Equal(tabled, Estimate.Quantile(degrees), 0.001);

    [Fact]
    public void One_seed_gives_one_study_and_all_schemes_meet_the_same_requests()
    {
        var lab = SchemeLabs.Shipped("papers/li-yeung-1.yaml", "study.seeds=3", "study.schemes=sbw,saw:delta=1,random-backup");

        var result = Run(lab);

        Assert.Equal(Json.Text(StudyReport.Document(result)), Json.Text(StudyReport.Document(Run(lab))));
        Assert.Equal(new Estimate(0, 0, 3), result.VersusFirst(result.Points.Last(point => point.Scheme == "saw:delta=1"), 0));
    }

    [Fact]
    public void A_study_that_is_stopped_keeps_the_runs_that_had_finished()
    {
        var lab = SchemeLabs.Shipped("papers/li-yeung-1.yaml", "study.seeds=10000");
        using var stop = new CancellationTokenSource();

        var result = new Study(lab, "lab").Run(_ => stop.Cancel(), stop.Token);

        Assert.True(result.Interrupted);
        Assert.NotEmpty(result.Points);
    }

    [Theory]
    [InlineData("{schemes: [sbx]}", "lab.yaml:2: There is no scheme 'sbx'")]
    [InlineData("{schemes: [optimal]}", "does not place requests one at a time")]
    [InlineData("{schemes: ['saw:delta=2']}", "'delta' cannot be '2'")]
    [InlineData("{schemes: ['sbw:delta=1']}", "has no option 'delta'")]
    [InlineData("{loads: [10, many]}", "lab.yaml:2:")]
    [InlineData("{loads: [[10]]}", "lab.yaml:2:")]
    [InlineData("{measures: [blockng]}", "blocking")]
    [InlineData("{ends: borders}", "no border routers")]
    public void Bad_settings_are_explained(string study, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<InputException>(() => Run(SchemeLabs.Written($"links: [[A, B]]\nstudy: {study}"))).Message
        );

    [Fact]
    public void A_written_lab_keeps_its_study()
    {
        var lab = SchemeLabs.Shipped("papers/lo-chuang-a.yaml");

        Assert.Equivalent(lab.Study, SchemeLabs.Written(LabWriter.Write(lab)).Study, strict: true);
    }

    private static StudyResult Run(Lab lab) => new Study(lab, "lab.yaml").Run(stop: TestContext.Current.CancellationToken);
}

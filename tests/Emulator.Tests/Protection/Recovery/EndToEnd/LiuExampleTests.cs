using Emulator.Model;
using Emulator.Tests.Support;

namespace Emulator.Tests.Protection.Recovery.EndToEnd;

/// <summary>
/// Examples 1 to 3 of Liu et al., with routers a to e as 1 to 5. Their links are undirected, so each flow runs both ways here.
/// The text gives the paths of flows 1, 4, 5 and 9; the others are chosen to give every figure that it quotes.
/// </summary>
public sealed class LiuExampleTests
{
    private static readonly (int[] Working, int[] Backup)[] Flows =
    [
        ([1, 2], [1, 5, 2]),
        ([1, 2, 3], [1, 5, 4, 3]),
        ([1, 5, 4], [1, 2, 3, 4]),
        ([1, 5], [1, 2, 5]),
        ([2, 3], [2, 5, 3]),
        ([2, 3, 4], [2, 1, 5, 4]),
        ([2, 5], [2, 1, 5]),
        ([3, 4], [3, 5, 4]),
        ([3, 5], [3, 2, 5]),
        ([4, 5], [4, 3, 5]),
    ];

    private readonly Figure figure = new("1-2 1-5 2-3 2-5 3-4 3-5 4-5");

    [Fact]
    public void Example_1_two_backups_share_one_unit_on_link_4()
    {
        Add(Flows[3], Flows[4]);

        Assert.Equal((1, 1), (G(4, 2), G(4, 3)));
        Assert.Equal(Units.Mega, figure.State.Spare(Arc.Of(3, 0)));
    }

    [Fact]
    public void Example_2_the_matrix_sums_to_11_units()
    {
        Add(Flows);

        Assert.Equal([1, 1, 1, 1, 2], [G(4, 1), G(4, 2), G(4, 3), G(4, 6), G(5, 7)]);
        Assert.Equal(2 * 11 * Units.Mega, figure.State.TotalSpare());
    }

    [Theory]
    [InlineData("ssr")]
    [InlineData("optimal")]
    public void Example_2_is_what_the_schemes_find(string scheme) =>
        Assert.Equal(2 * 11, SchemeLabs.Shipped("papers/liu-five-node.yaml").Under(scheme, "effort=0.1").Planned().Cost);

    [Fact]
    public void Example_3_flow_11_takes_links_2_6_3_for_one_more_unit()
    {
        Add(Flows);
        var request = figure.Request(1, 1, 2);

        var backup = Figure.Scheme("ssr").Backup(figure.State, request);

        Assert.Equal(figure.Path(1, 5, 3, 2), backup);
        Assert.Equal(figure.Path(1, 5, 2), Figure.Scheme("raft").Backup(figure.State, request));
        figure.State.AddBackup(backup!, request.Failures, request.Bandwidth);
        Assert.Equal(23 * Units.Mega, figure.State.TotalSpare());
    }

    private double G(int link, int failure) => Units.Megabits(figure.State.G[Arc.Of(link - 1, 0), failure - 1]);

    private void Add(params (int[] Working, int[] Backup)[] flows)
    {
        foreach (var (working, backup) in flows)
        {
            var failures = figure.Request(1, working).Failures;
            figure.State.AddBackup(figure.Path(backup), failures, Units.Mega);
            figure.State.AddBackup(figure.Path([.. Enumerable.Reverse(backup)]), failures, Units.Mega);
        }
    }
}

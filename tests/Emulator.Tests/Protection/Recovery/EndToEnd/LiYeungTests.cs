using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd;
using Emulator.Protection.Recovery.EndToEnd.Joint;
using static Emulator.Tests.Protection.Recovery.EndToEnd.Figure;

namespace Emulator.Tests.Protection.Recovery.EndToEnd;

/// <summary>
/// The paper's worked examples. Where its text leaves out a number that the drawing holds, we chose one that fits.
/// </summary>
public sealed class LiYeungTests
{
    [Theory]
    [InlineData("search")]
    [InlineData("mip")]
    public void Figure_1_kodialam_takes_the_long_backup_that_costs_less(string method)
    {
        var figure = new Figure("1-2 2-3 3-4 1-5:1 5-6 6-7 7-8 8-4 5-9 9-4 10-11");
        figure.Reserve(1, against: (10, 11), 1, 5, 6, 7, 8, 4);

        var placed = Place(Scheme("kodialam", $"pair-method={method}"), figure, Demand(1, 4, 1));

        Assert.Equal((figure.Path(1, 2, 3, 4), figure.Path(1, 5, 6, 7, 8, 4)), placed);
        Assert.Equal(figure.Path(1, 5, 9, 4), Scheme("saw", "delta=0").Backup(figure.State, figure.Request(1, 1, 2, 3, 4)));
    }

    [Theory]
    [InlineData("search")]
    [InlineData("mip")]
    public void Figure_2_a_free_loop_is_left_out_of_the_backup(string method)
    {
        var figure = new Figure("1-7 1-2 2-3 3-4 4-5 5-2 2-6 6-7 8-9");
        figure.Reserve(5, against: (8, 9), 1, 2, 3, 4, 5, 2, 6, 7);

        Assert.Equal(
            (figure.Path(1, 7), figure.Path(1, 2, 6, 7)),
            Place(Scheme("kodialam", $"pair-method={method}"), figure, Demand(1, 7, 1))
        );
    }

    [Fact]
    public void Figure_3_the_virtual_cost_leads_xiong_to_a_longer_and_dearer_backup()
    {
        // b1 costs 10 + 0 + 0 + 10 = 20, and 28 with μw = 4 on its free links; b2 costs 10 + 3 + 3 + 3 + 5 = 24.
        var figure = new Figure("1-8 1-2 2-3 3-7 7-8 2-4 4-5 5-6 6-8 9-10");
        figure.Reserve(10, against: (9, 10), 2, 3, 7);
        figure.Reserve(7, against: (9, 10), 2, 4, 5, 6);
        figure.Reserve(5, against: (9, 10), 6, 8);
        var request = figure.Request(10, 1, 8);

        Assert.Equal((figure.Path(1, 2, 3, 7, 8), 20e6), JointScheme.CheapestBackup(figure.State, request, virtualCost: 0));
        Assert.Equal(figure.Path(1, 2, 3, 7, 8), Scheme("fir").Backup(figure.State, request));
        Assert.Equal(figure.Path(1, 2, 4, 5, 6, 8), Scheme("xiong", "mu=0.4").Backup(figure.State, request));
    }

    [Fact]
    public void Figure_4_giving_up_one_unit_of_width_cuts_the_cost_from_15_to_9()
    {
        var figure = new Figure("1-4:100 1-2:50 2-3:49 3-4:50 1-5:50 5-6:50 6-7:50 7-8:50 8-4:50");
        var request = figure.Request(3, 1, 4);

        Assert.Equal(figure.Path(1, 5, 6, 7, 8, 4), Scheme("sbw").Backup(figure.State, request));
        Assert.Equal(figure.Path(1, 5, 6, 7, 8, 4), Scheme("saw", "delta=1").Backup(figure.State, request));
        Assert.Equal(figure.Path(1, 2, 3, 4), Scheme("saw").Backup(figure.State, request));
    }

    [Fact]
    public void Of_two_equally_wide_backups_scw_takes_the_one_that_shares_and_sbw_the_shorter()
    {
        var figure = new Figure("1-4:50 1-2:50 2-4:50 1-5:50 5-6:50 6-4:50 8-9");
        figure.Reserve(20, against: (8, 9), 1, 5, 6, 4);
        var request = figure.Request(3, 1, 4);

        Assert.Equal(figure.Path(1, 2, 4), Scheme("sbw").Backup(figure.State, request));
        Assert.Equal(figure.Path(1, 5, 6, 4), Scheme("scw").Backup(figure.State, request));
    }

    [Fact]
    public void The_working_path_is_the_widest_of_the_shortest_that_have_room()
    {
        var figure = new Figure("1-4:2 1-2:10 2-4:90 1-3:20 3-4:20 1-5:99 5-6:99 6-4:99");

        Assert.Equal(figure.Path(1, 3, 4), Scheme("sbw").Working(figure.State, Demand(1, 4, 3)));
    }

    [Theory]
    [InlineData("sbw")]
    [InlineData("scw")]
    [InlineData("fir")]
    public void A_trap_is_left_unless_the_fallback_is_off(string scheme)
    {
        var figure = new Figure("1-2 2-3 3-4 1-5 5-6 6-3 2-7 7-8 8-4");

        Assert.Equal(4, Scheme(scheme).Working(figure.State, Demand(1, 4, 1))!.Hops);
        Assert.Equal(figure.Path(1, 2, 3, 4), Scheme(scheme, "fallback=none").Working(figure.State, Demand(1, 4, 1)));
    }

    private static (Route, Route?) Place(IOnlineScheme scheme, Figure figure, Tunnel tunnel)
    {
        var working = scheme.Working(figure.State, tunnel)!;
        return (working, scheme.Backup(figure.State, BackupRequest.For(figure.State.Failures, tunnel, working)));
    }
}

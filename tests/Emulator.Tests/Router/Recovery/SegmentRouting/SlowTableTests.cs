using Emulator.Tests.Support;

namespace Emulator.Tests.Router.Recovery.SegmentRouting;

public sealed class SlowTableTests
{
    [Fact]
    public void A_new_tunnel_counts_as_up_only_once_its_entry_is_written()
    {
        var result = TestLab.Run(
            TestLab.Ring + "\nevents: [{at: 100ms, add: {name: added, from: B, to: C}}]",
            "protection.scheme=ti-lfa",
            "processing.model=queued",
            "processing.switch=5ms"
        );

        var added = Assert.Single(result.Events[0].Tunnels);
        Assert.Equal((true, 0), (added.Restored, added.LostProbes));
    }
}

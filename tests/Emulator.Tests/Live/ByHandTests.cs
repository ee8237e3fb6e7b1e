using System.Net;
using Emulator.Live.ByHand;
using Emulator.Tests.Support;
using static Emulator.Tests.Live.Rig;

namespace Emulator.Tests.Live;

[Collection(nameof(LiveLabs))]
public sealed class ByHandTests
{
    [Theory]
    [InlineData("fail link:A,B --silent --loss 5% --lab test-absent")]
    [InlineData("down test-absent --lab test-other")]
    public void Words_that_contradict_each_other_are_refused(string command)
    {
        var outcome = Shell.Mplsemu(command.Split(' '));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("Give one of them.", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task No_command_claims_what_the_routers_have_not_done()
    {
        using var folder = new TempFolder();
        using var rig = new Rig(
            folder.Write(
                "lab.yaml",
                """
                defaults: {capacity: 10M}
                links: [[A, B]]
                tunnels: [{name: t, from: A, to: B, bandwidth: 5M}]
                probes: {interval: 20ms}
                """
            )
        );
        Assert.Contains($"--lab {rig.Name}", rig.Run("tunnel", "change", "t", "--bandwidth", "1G"), StringComparison.Ordinal);
        Assert.Contains("asks for 1G, but its working LSP still holds 5M", Warnings("show", "tunnels"), StringComparison.Ordinal);

        using var unknown = await Http.GetAsync(new Uri($"{rig.Api("A")}/v1/nothing"), TestContext.Current.CancellationToken);
        Assert.Equal(HttpStatusCode.NotFound, unknown.StatusCode);
        Assert.Equal("application/json", unknown.Content.Headers.ContentType?.MediaType);

        rig.Run("fail", "router:A");
        Assert.Contains("A does not answer", Warnings("tunnel", "remove", "t"), StringComparison.Ordinal);
        rig.Run("fail", "router:A", "--loss", "5%");
        Assert.Equal([], new ManagementClient(new Uri(rig.Api("A"))).Tunnels()!);

        string Warnings(params string[] arguments) => Shell.Mplsemu([.. arguments, "--lab", rig.Name]).Error;
    }
}

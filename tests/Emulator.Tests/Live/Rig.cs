using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Emulator.Daemon.Linux;
using Emulator.Live.Machine;
using Emulator.Tests.Support;

namespace Emulator.Tests.Live;

/// <summary>Live tests run after the others, and one at a time: a starved machine loses packets.</summary>
[CollectionDefinition(nameof(LiveLabs), DisableParallelization = true)]
[Trait("Mode", "Live")]
public sealed class LiveLabs;

/// <summary>A lab that <c>up</c> has started under a name of its own, driven through the command line.</summary>
internal sealed class Rig : IDisposable
{
    /// <summary>The tests assert outcomes and not times, so BFD may be patient.</summary>
    public const string SlowBfd = "detection.bfd.interval=50ms";

    public Rig(string lab, params string[] flags)
    {
        NeedsRoot();
        var outcome = Shell.Mplsemu(["up", lab, "--name", Name, "--json", "--set", SlowBfd, .. flags]);
        if (outcome.ExitCode != 0)
        {
            Dispose();
        }

        Document = JsonNode.Parse(Succeeds(outcome))!;
    }

    public static HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public string Name { get; } = NewName();

    /// <summary>What <c>up --json</c> printed.</summary>
    public JsonNode Document { get; }

    public string Folder => (string)Document["folder"]!;

    /// <summary>Skips the test without root, or anything else that a live lab needs.</summary>
    public static void NeedsRoot()
    {
        var missing = Doctor.Required().FirstOrDefault(prerequisite => prerequisite.Found is null);
        Assert.SkipWhen(missing is not null, $"needs {missing?.Name}");
    }

    public static string NewName() => $"test-{Guid.NewGuid():N}"[..13];

    public static string Succeeds(Outcome outcome)
    {
        Assert.True(outcome.ExitCode == 0, $"Exit code {outcome.ExitCode}: {outcome.Error}{outcome.Output}");
        return outcome.Output;
    }

    /// <summary>Repeats assertions until they hold.</summary>
    public static void Eventually(Action assert)
    {
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(100))
        {
            try
            {
                assert();
                return;
            }
            catch (Exception) when (waited.Elapsed < TimeSpan.FromSeconds(60))
            {
                // Not yet.
            }
        }
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public static string Get(string url) => Http.GetStringAsync(new Uri(url)).GetAwaiter().GetResult();

    public static string Ip(string arguments) => Succeeds(Shell.Run("ip", arguments.Split(' ')));

    public string Api(string router) =>
        (string)Document["routers"]!.AsArray().Single(each => (string?)each!["name"] == router)!["api"]!;

    public string Run(params string[] arguments) => Succeeds(Shell.Mplsemu([.. arguments, "--lab", Name]));

    public List<JsonNode> Show(string table, params string[] flags) =>
        [.. JsonNode.Parse(Run(["show", table, "--json", .. flags]))![table]!.AsArray().OfType<JsonNode>()];

    /// <summary>The arguments of <c>ip</c> that run a command line inside a node.</summary>
    public string Inside(string node, string command) => $"netns exec mplsemu.{Name}.{node} {command}";

    public void Dispose() => Shell.Mplsemu("down", Name);
}

/// <summary>A program that runs beside a test, and no longer.</summary>
internal sealed class Background : IDisposable
{
    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task<string> error;

    public Background(string program, params IEnumerable<string> arguments)
    {
        process = Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = Needs.Repository,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    public static string Mplsemu => Path.Combine(AppContext.BaseDirectory, "mplsemu");

    /// <param name="signal">Sent first, unless it is zero.</param>
    public Outcome End(int signal = 0)
    {
        if (signal != 0 && !process.HasExited)
        {
            Assert.Equal(0, Libc.Signal(process.Id, signal));
        }

        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(1)), $"{process.StartInfo.FileName} did not end");
        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}

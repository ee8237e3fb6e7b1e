using System.Net.Http.Headers;
using Emulator.Daemon.Configuration;
using Emulator.Daemon.Interfaces;
using Emulator.Daemon.Records;
using Emulator.Model;
using Emulator.Router.Configuration;
using Emulator.Router.Inspection;
using Emulator.Router.Oam;

namespace Emulator.Live.ByHand;

/// <summary>
/// One daemon's management API. A call returns null if nothing answers, and throws <see cref="InputException"/> if refused.
/// </summary>
internal sealed class ManagementClient(Uri endpoint, string? token = null)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    // A proxy or a redirect would get to see the token.
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    public Uri Endpoint => endpoint;

    public RouterSnapshot? Snapshot() => Call<RouterSnapshot>(HttpMethod.Get, "router");

    public RouterStatus? Status() => Call<RouterStatus>(HttpMethod.Get, "status");

    public TeLinkSnapshot[]? TeLinks() => Call<TeLinkSnapshot[]>(HttpMethod.Get, "te-links");

    public InterfaceSnapshot[]? Interfaces() => Call<InterfaceSnapshot[]>(HttpMethod.Get, "interfaces");

    public TunnelConfig[]? Tunnels() => Call<TunnelConfig[]>(HttpMethod.Get, "tunnels");

    public LoggedEvent[]? Events(long after = 0) => Call<LoggedEvent[]>(HttpMethod.Get, $"events?after={after}");

    public TunnelConfig? Configure(TunnelConfig tunnel) => Call<TunnelConfig>(HttpMethod.Put, $"tunnels/{tunnel.Id}", tunnel);

    public TunnelConfig? Remove(ushort tunnel) => Call<TunnelConfig>(HttpMethod.Delete, $"tunnels/{tunnel}");

    public TunnelConfig? Reoptimise(ushort tunnel) => Call<TunnelConfig>(HttpMethod.Post, $"tunnels/{tunnel}/reoptimise");

    public InterfaceValues? Configure(string name, InterfaceValues values) =>
        Call<InterfaceValues>(HttpMethod.Put, $"interfaces/{Uri.EscapeDataString(name)}/te", values);

    public DrainOrder? Drain(bool drained) => Call<DrainOrder>(HttpMethod.Put, "drain", new DrainOrder(drained));

    public InterfaceSnapshot? Rewire(string name, WireConfig wire) =>
        Call<InterfaceSnapshot>(HttpMethod.Put, $"interfaces/{Uri.EscapeDataString(name)}/wire", wire);

    // Only a paced router takes these four, and also while it is stopped.
    public Pace? Pace() => Call<Pace>(HttpMethod.Get, "paced");

    public Pace? Rewire(WireChange[] changes) => Call<Pace>(HttpMethod.Put, "paced/wires", changes);

    public Pace? Start() => Call<Pace>(HttpMethod.Put, "paced/router");

    public Pace? Stop() => Call<Pace>(HttpMethod.Delete, "paced/router");

    public LspTestResult[]? Test(LspTest test) =>
        Call<LspTestResult[]>(
            HttpMethod.Post,
            $"tunnels/{test.TunnelId}/{(test.Trace ? "trace" : "ping")}",
            new TestOrder(test.Count, test.Timeout),
            extraTime: test.Timeout * (test.Trace ? byte.MaxValue : test.Count)
        );

    private T? Call<T>(HttpMethod method, string path, object? body = null, TimeSpan extraTime = default)
        where T : class
    {
        using var request = new HttpRequestMessage(method, new Uri(endpoint, $"/v1/{path}"));
        request.Content = body is null ? null : new ReadOnlyMemoryContent(JsonText.Of(body));
        request.Headers.Authorization =
            method == HttpMethod.Get || token is null ? null : new AuthenticationHeaderValue("Bearer", token);
        using var limit = new CancellationTokenSource(Patience + extraTime);
        try
        {
            using var response = Http.Send(request, limit.Token);
            var answer = response.Content.ReadAsByteArrayAsync().GetAwaiter().GetResult();
            return response.Content.Headers.ContentType?.MediaType != "application/json"
                    ? throw new InputException(
                        $"{endpoint}",
                        "What answers here is no mplsemu daemon.",
                        "Check the address and the port."
                    )
                : response.IsSuccessStatusCode ? JsonText.Read<T>(answer, $"{endpoint}")
                : throw new InputException($"{endpoint}", JsonText.Read<ApiError>(answer, $"{endpoint}").Error, "");
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException or IOException)
        {
            return null;
        }
    }
}

using System.Diagnostics;
using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using Emulator.Tests.Live;
using Emulator.Tests.Support;

namespace Emulator.Tests.Stored;

/// <summary>The routes of the daemon and of the page's server, with their fields, and the commands for a live lab.</summary>
[Collection(nameof(LiveLabs))]
public sealed class ReleasedServerTests
{
    private const string Triangle = """
        defaults: {capacity: 1G}
        links: [{ends: [A, B], srlgs: [duct]}, [B, C], [C, A]]
        tunnels: [{name: t, from: A, to: B, bandwidth: 10M}]
        probes: {interval: 20ms}
        detection: {lsp-bfd: {interval: 200ms}}
        """;

    [Theory]
    [InlineData("spm")]
    [InlineData("ecmp")]
    [InlineData("bypass")]
    [InlineData("segments")]
    public void A_daemon_keeps_the_state_of_a_family(string scheme)
    {
        using var folder = new TempFolder();
        using var rig = new Rig(folder.Write("lab.yaml", Triangle), "--scheme", scheme);
        Rig.Eventually(() => Release.Keeps("routes.txt", $"GET /v1/router {scheme}", Ask(rig.Api("A"), "GET /v1/router")));
    }

    [Fact]
    public void A_live_lab_keeps_its_routes_metrics_and_documents()
    {
        using var folder = new TempFolder();
        using var rig = new Rig(folder.Write("lab.yaml", Triangle), "--hosts", "A");
        var token = File.ReadAllText(Path.Combine(rig.Folder, "token")).Trim();
        Release.Keeps("json.txt", "up", Release.Fields(rig.Document.ToJsonString()));
        foreach (var command in (string[])["show interfaces", "ping t", "trace t"])
        {
            Rig.Eventually(() => Release.Keeps("json.txt", command, Release.Fields(rig.Run([.. command.Split(' '), "--json"]))));
        }

        Keeps("GET /healthz");
        Keeps("GET /readyz");
        Keeps("GET /v1/router");
        Keeps("GET /v1/status");
        Keeps("GET /v1/te-links");
        Keeps("GET /v1/interfaces");
        Keeps("GET /v1/tunnels");
        Keeps("GET /v1/events?after=0");
        Keeps("POST /v1/tunnels/1/ping", """{"count": 1, "timeoutMs": 5000}""");
        Keeps("POST /v1/tunnels/1/trace");
        Keeps("PUT /v1/tunnels/2", """{"name": "voice", "tail": "10.255.0.3", "bandwidth": "5M"}""");
        Keeps("DELETE /v1/tunnels/2");
        Keeps("DELETE /v1/tunnels/3");
        Keeps("PUT /v1/interfaces/eth1/wire", """{"delayMs": 1.5, "loss": 0, "fault": "none", "sendLoss": 0}""");
        Release.Keeps("metrics.txt", "daemon", Release.Metrics(Rig.Get($"{rig.Api("A")}/metrics")));

        void Keeps(string route, string body = "") =>
            Rig.Eventually(() => Release.Keeps("routes.txt", route, Ask(rig.Api("A"), route, body, token)));
    }

    [Fact]
    public void The_page_keeps_its_routes()
    {
        string[] arguments = ["serve", Release.PathOf("labs/first-failover.yaml"), "--port", "0", "--json"];
        using var server = Process.Start(new ProcessStartInfo(Shell.Program, arguments) { RedirectStandardOutput = true })!;
        try
        {
            var announcement = "";
            while (!announcement.EndsWith('}'))
            {
                announcement += server.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The server has ended.");
            }

            var url = ((string)JsonNode.Parse(announcement)!["url"]!).TrimEnd('/');
            foreach (
                var route in (string[])["GET /", "GET /api/lesson", "GET /api/lab", "GET /api/lab.yaml", "GET /api/messages/0"]
            )
            {
                Release.Keeps("routes.txt", route, Ask(url, route));
            }

            const string Edit = "POST /api/edits";
            Release.Keeps("routes.txt", Edit, Ask(url, Edit, """{"kind": "fail", "scope": "link", "name": "B,C"}"""));
        }
        finally
        {
            server.Kill();
        }
    }

    /// <summary>The answer's status and media type, and its fields if it is JSON.</summary>
    private static string[] Ask(string server, string route, string body = "", string? token = null)
    {
        var words = route.Split(' ');
        using var request = new HttpRequestMessage(new HttpMethod(words[0]), server + words[1]);
        request.Content = body == "" ? null : new StringContent(body, new MediaTypeHeaderValue("application/json"));
        request.Headers.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
        using var response = Rig.Http.Send(request);
        using var text = new StreamReader(response.Content.ReadAsStream());
        var type = response.Content.Headers.ContentType?.MediaType;
        return [$"{(int)response.StatusCode} {type}", .. type == "application/json" ? Release.Fields(text.ReadToEnd()) : []];
    }
}

using System.CommandLine;
using Emulator.Daemon.Management;
using Emulator.Labs;
using Emulator.Live.ByHand;
using Emulator.Live.Machine;
using Emulator.Model;

namespace Emulator.Cli;

/// <summary>The daemons that a command talks to.</summary>
/// <param name="Addressing">Null for daemons that are known by their address alone.</param>
internal sealed record Daemons(IReadOnlyList<(string Name, ManagementClient Client)> All, Addressing? Addressing);

/// <summary><c>--lab</c> and <c>--api</c>: which running routers a command means.</summary>
internal sealed class LiveFlags
{
    private readonly Option<string> lab = new("--lab") { Description = "The lab, if several are up", HelpName = "NAME" };

    private readonly Option<string[]> api = new("--api")
    {
        Description = $"Ask this daemon in place of a lab, with the token in {Token.Variable}",
        HelpName = "URL",
    };

    /// <param name="takesApi">False for commands that need the lab's files.</param>
    public LiveFlags(Command command, bool takesApi = false)
    {
        lab.CompletionSources.Add(_ => LabFolder.All().Select(folder => folder.Name));
        command.Add(lab);
        if (takesApi)
        {
            command.Add(api);
        }
    }

    public string? Name(ParseResult parsed) => parsed.GetValue(lab);

    public bool AreGiven(ParseResult parsed) => Name(parsed) is not null || parsed.GetValue(api) is [_, ..];

    public StandingLab Open(ParseResult parsed) => StandingLab.Open(Name(parsed));

    /// <param name="needsToken">Whether a lab's daemons are to be told anything, which takes root.</param>
    public Daemons Connect(ParseResult parsed, bool needsToken, string? name = null)
    {
        if (parsed.GetValue(api) is [_, ..] addresses)
        {
            return new Daemons(
                [.. addresses.Select(text => (text, new ManagementClient(Address(text), Token.FromEnvironment())))],
                null
            );
        }

        using var standing = StandingLab.Open(name ?? Name(parsed));
        if (needsToken && !Environment.IsPrivilegedProcess)
        {
            (Doctor.Root with { Purpose = "to read the lab's token" }).Demand();
        }

        if (standing.Pace() is { Slipped.Ticks: > 0 } pace)
        {
            Terminal.Warn(
                $"The paced lab has not always kept up: its clock has slipped by {pace.Slipped.TotalMilliseconds:N0} ms in all, "
                    + $"and is {pace.Lag.TotalMilliseconds:N0} ms behind now."
            );
        }

        var blueprint = standing.Site.Blueprint;
        return new Daemons(
            [.. blueprint.Ours.Select(router => (blueprint.Network.Routers[router].Name, standing.Client(router)))],
            blueprint.Addressing
        );
    }

    private Uri Address(string text) =>
        Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", UriKind.Absolute, out var address)
        && address.Scheme is "http" or "https"
            ? address
            : throw new InputException(api.Name, $"'{text}' is no address.", "Write it like http://127.0.0.1:9400.");
}

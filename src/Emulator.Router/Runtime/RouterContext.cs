using Emulator.Router.Configuration;
using Emulator.Wire;
using Emulator.Wire.Authentication;

namespace Emulator.Router.Runtime;

/// <summary>What all parts of one router share.</summary>
internal sealed class RouterContext
{
    public RouterContext(RouterConfig config, IRouterHost host)
    {
        Config = config;
        IsDrained = config.Drained;
        Host = host;
        Memos = host.Memos;
        Pacing = new Pacing(config.Settings);
        Key = config.Settings.Authentication is { Key: { } secret } keyed
            ? new AuthenticationKey(secret, (byte)keyed.KeyId, keyed.Algorithm)
            : null;
        Random = new Random(config.Seed);
        Ports = [.. config.Interfaces.Select((settings, index) => new Port(this, index, settings))];
        Output = new ControlOutput(this);
        Processor = new Processor(this);
        TableWriter = new TableWriter(this);
    }

    public RouterConfig Config { get; }

    public RouterSettings Settings => Config.Settings;

    public Ipv4 RouterId => Config.RouterId;

    /// <summary>What other domains call this router.</summary>
    public Ipv4? Alias { get; set; }

    /// <summary>Whether it asks all traffic in transit to leave it.</summary>
    public bool IsDrained { get; set; }

    public IRouterHost Host { get; }

    public Memos Memos { get; }

    public Pacing Pacing { get; }

    /// <summary>Null when authentication is off.</summary>
    public AuthenticationKey? Key { get; }

    public Timers Timers { get; } = new();

    public TimeSpan Now => Timers.Now;

    public Random Random { get; }

    public Counters Counters { get; } = new();

    public Port[] Ports { get; }

    public ControlOutput Output { get; }

    public Processor Processor { get; }

    public TableWriter TableWriter { get; }

    public TimeSpan Jitter(TimeSpan interval, double least, double most) =>
        interval * (least + ((most - least) * Random.NextDouble()));

    public bool Owns(Ipv4 address)
    {
        foreach (var port in Ports)
        {
            if (port.Address == address)
            {
                return true;
            }
        }

        return address == RouterId || address == Alias;
    }
}

namespace Emulator.Router.Configuration;

/// <summary>The values are those of OSPF's router links (RFC 2328, A.4.2).</summary>
internal enum NetworkType
{
    PointToPoint = 1,

    /// <summary>The routers on the link elect a designated router.</summary>
    Broadcast = 2,
}

/// <summary>OSPF on one interface. What is null is as in the router's <see cref="FloodingSettings"/>.</summary>
internal sealed record OspfLinkConfig
{
    public NetworkType? Network { get; init; }

    /// <summary>In the election of the designated router. Zero never stands.</summary>
    public byte Priority { get; init; } = 1;

    public TimeSpan? HelloInterval { get; init; }

    public TimeSpan? DeadInterval { get; init; }

    public TimeSpan? RetransmitInterval { get; init; }

    /// <summary>How long a broadcast interface listens for a designated router before it elects one; null for the dead interval.</summary>
    public TimeSpan? WaitInterval { get; init; }

    /// <summary>The least time between two instances of one LSA on this link.</summary>
    public TimeSpan LsaInterval { get; init; }

    /// <summary>The router's settings as they hold on this interface.</summary>
    public FloodingSettings Over(FloodingSettings usual) =>
        usual with
        {
            Network = Network ?? usual.Network,
            HelloInterval = HelloInterval ?? usual.HelloInterval,
            DeadInterval = DeadInterval ?? usual.DeadInterval,
            RetransmitInterval = RetransmitInterval ?? usual.RetransmitInterval,
        };
}

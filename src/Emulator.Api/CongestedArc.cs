using Emulator.Experiments.Loads;
using Emulator.Experiments.Results;
using Emulator.Model;

namespace Mplsemu;

/// <summary>One direction of a link that was offered more than its capacity after an event.</summary>
public sealed class CongestedArc
{
    internal CongestedArc(string target, Congestion congestion, Network network)
    {
        Target = target;
        Link = network.LinkOf(congestion.Arc).Name;
        From = network.Routers[network.From(congestion.Arc)].Name;
        PeakLoad = Json.Mega(congestion.PeakLoad);
        Capacity = Json.Mega(congestion.Capacity);
        Duration = congestion.Duration;
        LostMegabits = Json.Mega(congestion.LostBits);
        Ended = congestion.LastingLoss == 0;
    }

    /// <summary>What the event was aimed at, such as <c>link:A,B</c>.</summary>
    public string Target { get; }

    /// <summary>The link's name.</summary>
    public string Link { get; }

    /// <summary>The router that sends.</summary>
    public string From { get; }

    /// <summary>The most that it was offered, in Mbit/s.</summary>
    public double PeakLoad { get; }

    /// <summary>In Mbit/s.</summary>
    public double Capacity { get; }

    /// <summary>For how long it was congested.</summary>
    public TimeSpan Duration { get; }

    /// <summary>The traffic that did not fit.</summary>
    public double LostMegabits { get; }

    /// <summary>If not, the duration and the loss end with the run.</summary>
    public bool Ended { get; }
}

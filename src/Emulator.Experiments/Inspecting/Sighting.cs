using Emulator.Wire;

namespace Emulator.Experiments.Inspecting;

/// <summary>One end of a captured link: an Ethernet address, or zero where the link has none.</summary>
internal readonly record struct LinkEnd(int Interface, Mac Mac);

/// <summary>Where and when a frame was captured.</summary>
/// <param name="At">Since the capture's first frame.</param>
internal readonly record struct Sighting(TimeSpan At, LinkEnd From, LinkEnd To, bool IsLost)
{
    /// <summary>The same for both directions.</summary>
    public (LinkEnd, LinkEnd) Link => From.Mac.Value < To.Mac.Value ? (From, To) : (To, From);
}

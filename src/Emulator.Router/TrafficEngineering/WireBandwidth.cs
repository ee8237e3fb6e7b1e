using Emulator.Wire.Rsvp;

namespace Emulator.Router.TrafficEngineering;

/// <summary>The one place where whole bit/s meet the 32-bit floats, in bytes a second, of RSVP and OSPF-TE.</summary>
internal static class WireBandwidth
{
    /// <summary>What an unlimited link advertises, in bit/s: a petabit.</summary>
    public const long Unlimited = 1_000_000_000_000_000;

    /// <summary>For a request, so that tunnels that fit a link exactly still fit it.</summary>
    public static float RoundedDown(long bits) =>
        (float)(bits / 8.0) is var bytes && bytes * 8.0 > bits ? MathF.BitDecrement(bytes) : bytes;

    /// <summary>For an offer, for the same reason. The arc's owner admits against the exact figure.</summary>
    public static float RoundedUp(long bits) =>
        (float)(bits / 8.0) is var bytes && bytes * 8.0 < bits ? MathF.BitIncrement(bytes) : bytes;

    public static TokenBucket Tspec(long bits) => TokenBucket.Of(RoundedDown(bits));

    /// <summary>What the hops read from a request for this many bit/s.</summary>
    public static long AsSignalled(long bits) => Bits(RoundedDown(bits));

    /// <summary>The bit/s that a Path asks for.</summary>
    public static long Of(RsvpMessage path) => Bits(path.Tspec?.Rate ?? 0);

    public static long Bits(float bytes) => bytes > 0 ? (long)Math.Min(bytes * 8.0, Unlimited) : 0;
}

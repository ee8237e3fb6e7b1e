namespace Emulator.Wire;

internal enum WireFault
{
    Truncated,
    BadLength,
    BadVersion,
    BadChecksum,
    BadValue,
}

/// <summary>The only exception that a decoder throws, whatever the bytes.</summary>
internal sealed class WireFormatException(WireFault fault, string field) : Exception($"{fault}: {field}")
{
    public WireFault Fault => fault;

    public static void Unless(bool holds, WireFault fault, string field)
    {
        if (!holds)
        {
            Throw(fault, field);
        }
    }

    // The throw is a method of its own, so that the check can be inlined.
    private static void Throw(WireFault fault, string field) => throw new WireFormatException(fault, field);
}

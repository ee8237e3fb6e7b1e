namespace Emulator.Simulation;

/// <summary>The real world, for a virtual network that has ports in it.</summary>
internal interface IOutside
{
    /// <summary>Whether a link is a real one, whose frames and carrier the virtual network leaves alone.</summary>
    bool Owns(int link);

    /// <summary>Sees each frame that a router sends. Returns false to let it go on along the port's virtual wire.</summary>
    bool Takes(int router, int port, ReadOnlySpan<byte> frame);
}

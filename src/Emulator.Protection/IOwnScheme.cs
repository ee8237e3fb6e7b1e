namespace Emulator.Protection;

/// <summary>A program's own scheme. It may keep state, so each router runs a copy, and none hears what another was asked.</summary>
internal interface IOwnScheme : IScheme
{
    IOwnScheme Copy();
}

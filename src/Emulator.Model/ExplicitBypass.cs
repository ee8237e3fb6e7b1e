namespace Emulator.Model;

/// <summary>A bypass tunnel whose path an operator has chosen. It begins at the router that the protected arc leaves.</summary>
internal sealed record ExplicitBypass(int Protects, Route Path);

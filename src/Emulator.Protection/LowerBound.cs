namespace Emulator.Protection;

/// <param name="Cost">No plan with the same working paths, and backups for the same tunnels, costs less.</param>
/// <param name="IsExact">Whether it is the LP's optimum. A search that was cut short leaves a weaker bound that still holds.</param>
internal readonly record struct LowerBound(double Cost, bool IsExact);

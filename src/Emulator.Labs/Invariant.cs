namespace Emulator.Labs;

/// <summary>What must hold in every run, whatever its lab expects. docs/validation.md says how each is judged.</summary>
internal enum Invariant
{
    Settles,
    NoOverbooking,
    LosslessMoves,
    RightTail,
    NoLoop,
    ExactRows,
    DatabasesAgree,
    NoOrphans,
    FullService,
    Constraints,
}

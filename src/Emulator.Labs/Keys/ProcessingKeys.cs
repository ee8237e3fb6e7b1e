using Emulator.Router.Configuration;
using static Emulator.Labs.Keys.ValueKinds;

namespace Emulator.Labs.Keys;

/// <summary>Named sets of costs. docs/processing.md gives their sources.</summary>
internal enum ProcessingProfile
{
    Mx304,
    Ptx10002,
    Ncs5500,
    Slow,
}

/// <summary>The section <c>processing</c>.</summary>
internal static class ProcessingKeys
{
    /// <summary>The map from a router's name to its own costs.</summary>
    public const string RoutersKey = "processing.routers";

    private static readonly ValueKind<TimeSpan> Delay = TimeWithin("0s", "1s");

    /// <summary>What one router may have for itself, without the section's name.</summary>
    public static IReadOnlyList<Setting<ProcessingCosts>> OfRouter { get; } = Costs();

    public static Setting<Lab>[] All()
    {
        Section<Lab, ProcessingSettings> s = new("processing.", lab => lab.Processing, (lab, v) => lab with { Processing = v });
        return
        [
            s.Key(
                "model",
                Word<ProcessingModel>(),
                p => p.Costs.Model,
                (p, v) => p with { Costs = p.Costs with { Model = v } },
                "`ideal` does any amount of work at once; `queued` serves frames and writes table entries one at a time"
            ),
            s.Key(
                "forwarding",
                Delay,
                p => p.Forwarding,
                (p, v) => p with { Forwarding = v },
                "Virtual time to handle a data frame"
            ),
            s.Key(
                "carrier",
                Delay,
                p => p.Carrier,
                (p, v) => p with { Carrier = v },
                "Virtual time to notice a change of carrier"
            ),
            .. OfRouter.Select(setting =>
                (setting with { Key = $"processing.{setting.Key}" }).Within<Lab>(
                    lab => lab.Processing.Costs,
                    (lab, v) => lab with { Processing = lab.Processing with { Costs = v } }
                )
            ),
        ];
    }

    /// <summary>The profile comes first, so that the keys beside it in a file override it.</summary>
    private static Setting<ProcessingCosts>[] Costs()
    {
        Section<ProcessingCosts, ProcessingCosts> s = new("", costs => costs, (_, v) => v);
        return
        [
            s.Key(
                "profile",
                Word<ProcessingProfile>().Or("none"),
                c =>
                    Enum.GetValues<ProcessingProfile>()
                        .Cast<ProcessingProfile?>()
                        .FirstOrDefault(profile => With(c, profile) == c),
                With,
                "A named set of costs: `mx304`, `ptx10002`, `ncs5500` or `slow`"
            ),
            s.Key("control", Delay, c => c.Control, (c, v) => c with { Control = v }, "Virtual time to handle a control frame"),
            s.Key("switch", Delay, c => c.Switch, (c, v) => c with { Switch = v }, "Virtual time to write a table entry"),
            s.Key(
                "computation",
                Delay,
                c => c.Computation,
                (c, v) => c with { Computation = v },
                "Under `queued`, the time to compute one tunnel's paths, or the IP routes"
            ),
            s.Key(
                "queue",
                Whole(1, 1_000_000),
                c => c.Queue,
                (c, v) => c with { Queue = v },
                "Under `queued`, the control frames that a router holds; further ones are dropped"
            ),
            s.Key(
                "bfd-offload",
                Flag,
                c => c.BfdOffload,
                (c, v) => c with { BfdOffload = v },
                "Under `queued`, `false` makes BFD packets wait in that queue too"
            ),
            s.Key(
                "table",
                Word<TableKind>(),
                c => c.Table,
                (c, v) => c with { Table = v },
                "Under `queued`, `hierarchical` moves all LSPs of a bypass tunnel with one write"
            ),
        ];
    }

    private static ProcessingCosts With(ProcessingCosts costs, ProcessingProfile? profile) =>
        profile switch
        {
            ProcessingProfile.Mx304 => costs with { Switch = OneOf(perSecond: 46_990) },
            ProcessingProfile.Ptx10002 => costs with { Switch = OneOf(perSecond: 38_000) },
            ProcessingProfile.Ncs5500 => costs with { Switch = OneOf(perSecond: 29_000) },
            ProcessingProfile.Slow => costs with
            {
                Control = TimeSpan.FromMicroseconds(500),
                Switch = TimeSpan.FromMicroseconds(300),
                Computation = TimeSpan.FromMilliseconds(2),
                BfdOffload = false,
            },
            _ => costs,
        };

    private static TimeSpan OneOf(double perSecond) => TimeSpan.FromTicks((long)Math.Round(TimeSpan.TicksPerSecond / perSecond));
}

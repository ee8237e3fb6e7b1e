using Emulator.Experiments.Tracing;
using Emulator.Labs;
using Emulator.Model;

namespace Emulator.Simulation;

/// <summary>What the message faults do to one frame.</summary>
/// <param name="Copies">How many arrive: none, one, or two.</param>
/// <param name="Delay">Added to the last copy's journey.</param>
/// <param name="FlippedBit">Counted from the start of the frame.</param>
internal readonly record struct Fate(int Copies, TimeSpan Delay = default, int? FlippedBit = null);

/// <summary>Applies the lab's message faults to the control frames on the wires.</summary>
internal sealed class Interference(Network network, int seed)
{
    /// <summary>A message is duplicated on its first links only. In a routing loop its copies would else double at every hop.</summary>
    private const int LinksThatDuplicate = 4;

    private readonly List<Rule> rules = [];

    public void Add(MessageFault fault, TimeSpan now) =>
        rules.Add(new Rule(fault, now + fault.For, new Random(seed ^ (int)now.Ticks ^ rules.Count)));

    /// <summary>Null when no rule touches the frame.</summary>
    public Fate? Judge(TimeSpan now, int arc, ReadOnlySpan<byte> frame)
    {
        for (var i = rules.Count - 1; i >= 0; i--)
        {
            if (rules[i].EndsAt <= now)
            {
                rules.RemoveAt(i);
            }
        }

        if (rules.Count == 0 || ControlFrame.Of(frame) is not { } control)
        {
            return null;
        }

        foreach (var rule in rules)
        {
            var fault = rule.Fault;
            if (
                control.Is(fault.Messages)
                && (fault.From ?? network.From(arc)) == network.From(arc)
                && (fault.To ?? network.To(arc)) == network.To(arc)
                && ++rule.Matched == (fault.Nth ?? rule.Matched)
                && rule.Random.NextDouble() < fault.Share
            )
            {
                return Hit(rule, control, frame.Length);
            }
        }

        return null;
    }

    private static Fate Hit(Rule rule, ControlFrame control, int length) =>
        rule.Fault.Action switch
        {
            FaultAction.Delay => new Fate(1, rule.Fault.By),
            FaultAction.Reorder => new Fate(1, rule.Fault.By * rule.Random.NextDouble()),
            FaultAction.Duplicate => control.Hops < LinksThatDuplicate ? new Fate(2, rule.Fault.By) : new Fate(1),

            // ARP has no checksum but Ethernet's, which would discard the frame.
            FaultAction.Corrupt when control.Protocol != MessageKind.Arp => new Fate(
                1,
                FlippedBit: rule.Random.Next(8 * control.PayloadAt, 8 * length)
            ),
            _ => new Fate(0),
        };

    private sealed record Rule(MessageFault Fault, TimeSpan? EndsAt, Random Random)
    {
        public int Matched { get; set; }
    }
}

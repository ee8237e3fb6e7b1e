using System.Numerics;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Mpls;

namespace Emulator.Router.Forwarding;

/// <summary>Where a labelled packet goes next, and under which labels: an NHLFE (RFC 3031, 3.10).</summary>
/// <param name="Above">Labels to push on top, from the outermost: a bypass tunnel's (RFC 4090, 3.2), or segments.</param>
internal sealed record LabelHop(NextHop NextHop, int Label, params int[] Above)
{
    /// <summary>Further hops of equal cost. A flow's hash chooses among this one and those.</summary>
    public LabelHop[] Others { get; init; } = [];

    public LabelHop Pick(uint hash) => hash % (Others.Length + 1) is > 0 and var other ? Others[other - 1] : this;

    public bool Equals(LabelHop? other) =>
        other is not null
        && NextHop == other.NextHop
        && Label == other.Label
        && Above.AsSpan().SequenceEqual(other.Above)
        && Others.AsSpan().SequenceEqual(other.Others);

    public override int GetHashCode() => Label;
}

/// <summary>The incoming label map (RFC 3031, 3.11). A label that maps to null ends here, and is popped.</summary>
internal sealed class LabelTable(int firstLabel)
{
    private readonly Dictionary<int, LabelHop?> entries = [];
    private Swap[] swaps = new Swap[16];
    private int? last;

    /// <summary>Labels that are never allocated, because the IGP gives them out. Set it before the first allocation.</summary>
    public Wire.Ospf.LabelRange Reserved { get; set; }

    public IReadOnlyDictionary<int, LabelHop?> Entries => entries;

    /// <summary>Told of each label whose entry has been written or removed.</summary>
    public Action<int>? Changed { get; set; }

    /// <summary>
    /// Takes labels in rotation, so that a late packet never meets its label in another LSP. Null when none is left.
    /// </summary>
    public int? Allocate(LabelHop? hop)
    {
        while (entries.Count + Reserved.Size <= LabelEntry.LastLabel - firstLabel)
        {
            var label = last is { } previous and < LabelEntry.LastLabel ? previous + 1 : firstLabel;
            last = label;
            if (!Reserved.Contains(label) && entries.TryAdd(label, hop))
            {
                Changed?.Invoke(label);
                return label;
            }
        }

        return null;
    }

    public void Change(int label, LabelHop? hop)
    {
        entries[label] = hop;
        Cached(label) = default;
        Changed?.Invoke(label);
    }

    public void Release(int label)
    {
        entries.Remove(label);
        Cached(label) = default;
        Changed?.Invoke(label);
    }

    public bool TryFind(int label, out LabelHop? hop) => entries.TryGetValue(label, out hop);

    /// <summary>
    /// The next hop of a plain swap; null for any other entry. The dictionary takes three reads from memory that each wait for
    /// the one before, so swaps are cached by the label's low bits, where one will do.
    /// </summary>
    public NextHop? FindSwap(int label, out int outLabel)
    {
        var swap = Cached(label);
        if (
            swap.Label != label
            && entries.GetValueOrDefault(label) is { Above: [], Others: [], Label: not LabelEntry.ImplicitNull } hop
        )
        {
            swaps = swaps.Length < 4 * entries.Count ? new Swap[BitOperations.RoundUpToPowerOf2(4 * (uint)entries.Count)] : swaps;
            Cached(label) = swap = new Swap(label, hop.Label, hop.NextHop);
        }

        outLabel = swap.OutLabel;
        return swap.Label == label ? swap.NextHop : null;
    }

    private ref Swap Cached(int label) => ref swaps[label & (swaps.Length - 1)];

    private readonly record struct Swap(int Label, int OutLabel, NextHop? NextHop);
}

/// <summary>The entrance of a tunnel. A protection switch is one write of <see cref="Hop"/>.</summary>
internal sealed class TunnelEntrance
{
    /// <summary>Told of each write. Whoever changes the buckets of <see cref="Spread"/> sets it again.</summary>
    public Action? Changed { get; set; }

    public LabelHop? Hop
    {
        get;
        set => Write(ref field, value);
    }

    /// <summary>A multipath's LSPs, in place of the one.</summary>
    public BucketTable? Spread
    {
        get;
        set => Write(ref field, value);
    }

    /// <summary>The tail, while the tunnel has no LSP and its packets are to follow the IP routes.</summary>
    public Ipv4? RoutedTo
    {
        get;
        set => Write(ref field, value);
    }

    private void Write<T>(ref T entry, T value)
    {
        entry = value;
        Changed?.Invoke();
    }
}

namespace Emulator.Wire.Rsvp;

/// <summary>
/// The spare capacity, in bit/s, that a backup may add to each arc: what its head-end expected to add when it chose to move the
/// backup. An arc that is not listed may add none. A hop that does not know this <see cref="VendorObject"/> passes it on, and
/// admits as usual.
/// </summary>
/// <param name="Arcs">Each by the address of the interface that it leaves by.</param>
internal sealed record SpareQuota((Ipv4 Arc, long Spare)[] Arcs)
{
    private const int EntryLength = 12;

    private static readonly VendorObject Kind = new(Class: 253, CType: 2);

    /// <summary>Null for a damaged object too, which then limits nothing.</summary>
    public static SpareQuota? In(RsvpMessage path)
    {
        if (Kind.Find(path) is not { } body || body.Length % EntryLength != 0)
        {
            return null;
        }

        var reader = new WireReader(body.Span);
        var arcs = new (Ipv4, long)[body.Length / EntryLength];
        for (var i = 0; i < arcs.Length; i++)
        {
            arcs[i] = (reader.Address(), (long)Math.Min(reader.U64(), long.MaxValue));
        }

        return new SpareQuota(arcs);
    }

    public long On(Ipv4 arc) => Array.Find(Arcs, entry => entry.Arc == arc).Spare;

    public RawObject Encode()
    {
        var body = new byte[EntryLength * Arcs.Length];
        var writer = new WireWriter(body);
        foreach (var (arc, spare) in Arcs)
        {
            writer.Address(arc);
            writer.U64((ulong)spare);
        }

        return Kind.Wrap(body);
    }
}

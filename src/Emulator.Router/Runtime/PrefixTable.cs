using Emulator.Wire;

namespace Emulator.Router.Runtime;

/// <summary>
/// A longest-prefix table: one hash look-up for each prefix length in use. The first of equal prefixes wins.
/// </summary>
internal sealed class PrefixTable<T>
    where T : class
{
    private readonly Dictionary<Ipv4Prefix, T> entries = [];
    private int[] lengths;

    public PrefixTable(IEnumerable<(Ipv4Prefix Prefix, T Value)> content)
    {
        foreach (var (prefix, value) in content)
        {
            entries.TryAdd(Key(prefix.Address, prefix.Length), value);
        }

        lengths = [.. entries.Keys.Select(prefix => prefix.Length).Distinct().OrderDescending()];
    }

    public IReadOnlyDictionary<Ipv4Prefix, T> Entries => entries;

    /// <param name="value">Null removes the prefix.</param>
    public void Set(Ipv4Prefix prefix, T? value)
    {
        if (value is null)
        {
            entries.Remove(Key(prefix.Address, prefix.Length));
            return;
        }

        entries[Key(prefix.Address, prefix.Length)] = value;
        lengths = lengths.Contains(prefix.Length) ? lengths : [.. lengths.Append(prefix.Length).OrderDescending()];
    }

    public T? Find(Ipv4 address)
    {
        foreach (var length in lengths)
        {
            if (entries.TryGetValue(Key(address, length), out var value))
            {
                return value;
            }
        }

        return null;
    }

    private static Ipv4Prefix Key(Ipv4 address, int length) => new(new Ipv4Prefix(address, length).Network, length);
}

namespace Emulator.Labs.Import.Backbone;

/// <summary>A name for each bit of an affinity mask: what the first router that names it calls it, or else as in <c>bit3</c>.</summary>
internal sealed class AffinityNames
{
    private readonly string[] names;

    public AffinityNames(IEnumerable<Site> sites)
    {
        var given = sites
            .SelectMany(site => site.Configuration?.AffinityNames ?? [])
            .Where(each => each.Key.Length < Limits.NameLength && !each.Key.Any(char.IsControl))
            .ToLookup(each => each.Value, each => each.Key);
        var taken = new UniqueNames();
        names =
        [
            .. Enumerable
                .Range(0, 32)
                .Select(bit => taken.Take(given[1u << bit].FirstOrDefault(name => name.Trim() != "") ?? $"bit{bit}")),
        ];
    }

    public string[] Of(uint mask) => [.. names.Where((_, bit) => (mask >> bit & 1) == 1)];
}

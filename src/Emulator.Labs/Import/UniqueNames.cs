namespace Emulator.Labs.Import;

/// <summary>Hands out names; a second "A-B" becomes "A-B#2".</summary>
internal sealed class UniqueNames(params IEnumerable<string> reserved)
{
    private readonly HashSet<string> taken = [.. reserved];
    private readonly Dictionary<string, int> copies = [];

    public string Take(string wanted)
    {
        var name = wanted;
        while (!taken.Add(name))
        {
            name = $"{wanted}#{copies[wanted] = copies.GetValueOrDefault(wanted, 1) + 1}";
        }

        return name;
    }
}

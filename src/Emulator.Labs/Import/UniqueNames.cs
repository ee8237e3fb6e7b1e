namespace Emulator.Labs.Import;

/// <summary>Hands out names; a second "A-B" becomes "A-B#2".</summary>
internal sealed class UniqueNames(params IEnumerable<string> reserved)
{
    private readonly HashSet<string> taken = [.. reserved];
    private readonly Dictionary<string, int> copies = [];

    public string Take(string wanted)
    {
        // Two names joined may be longer than a lab allows one to be, and there must be room for the number.
        wanted = wanted.Length > Limits.NameLength ? Shortened(wanted) : wanted;
        var name = wanted;
        while (!taken.Add(name))
        {
            name = $"{Shortened(wanted)}#{copies[wanted] = copies.GetValueOrDefault(wanted, 1) + 1}";
        }

        return name;
    }

    private static string Shortened(string name)
    {
        var length = Limits.NameLength - $"#{Limits.Tunnels}".Length;
        return name.Length <= length ? name : name[..(char.IsHighSurrogate(name[length - 1]) ? length - 1 : length)].TrimEnd();
    }
}

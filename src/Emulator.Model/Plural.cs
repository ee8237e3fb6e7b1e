namespace Emulator.Model;

internal static class Plural
{
    /// <summary>"1 link", "2 links".</summary>
    public static string Of(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>"video", "video and 2 more".</summary>
    public static string AndMore(string first, int others) => others > 0 ? $"{first} and {others:N0} more" : first;

    /// <summary>"A, B, C", "A, B, C and 12 more".</summary>
    public static string Some(IReadOnlyCollection<string> names, int most) =>
        AndMore(string.Join(", ", names.Take(most)), names.Count - most);
}

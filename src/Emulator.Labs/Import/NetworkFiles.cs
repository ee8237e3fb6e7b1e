using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>Other tools' network files, recognised by their content.</summary>
internal static class NetworkFiles
{
    /// <summary>Null when the text is in none of their formats, and so may be a lab file.</summary>
    public static NetworkDraft? TryRead(string text, Problems problems)
    {
        var graph = XmlNetworks.TryRead(text, problems)
            ?? SndlibNative.TryRead(text, problems)
            ?? NodeLinks.TryRead(text, problems)
            ?? ContainerlabTopology.TryRead(text, problems)
            ?? PyNtm.TryRead(text, problems)
            ?? CsvNetworks.TryReadLinks(text, problems);
        return graph is null ? null : new GraphImport(graph, problems).Draft();
    }
}

using Emulator.Model;

namespace Emulator.Labs.Import;

/// <summary>Other tools' network files, recognised by their content.</summary>
internal static class NetworkFiles
{
    /// <summary>Null when the text is in none of their formats, and so may be a lab file.</summary>
    public static NetworkDraft? TryRead(string text, Problems problems) =>
        SndlibNative.Recognises(text) ? new SndlibNative(problems).Read(text) : null;
}

using Emulator.Model;
using SharpPcap;

namespace Emulator.Daemon.Linux;

/// <summary>Something that live routers need from the machine.</summary>
/// <param name="Found">What is there; null if it is missing.</param>
/// <param name="Fix">The command or step that supplies it.</param>
internal sealed record Prerequisite(string Name, string Purpose, string? Found, string Fix)
{
    public void Demand()
    {
        if (Found is null)
        {
            throw new MachineException($"This needs {Name}, {Purpose}. {Fix}");
        }
    }
}

/// <summary>What a daemon needs. Each is looked for only when it is asked for.</summary>
internal static class Prerequisites
{
    private const int NetRaw = 13;

    public static Prerequisite Linux =>
        new(
            "64-bit Linux",
            "for packet sockets and network namespaces",
            OperatingSystem.IsLinux() && Environment.Is64BitProcess ? $"{Environment.OSVersion.Version.ToString(2)}" : null,
            "Use a Linux machine or WSL 2, or stay in virtual time."
        );

    public static Prerequisite Libpcap =>
        new(
            "libpcap",
            "to send and receive frames",
            PcapVersion(),
            "Run: sudo apt-get install libpcap0.8 (or: sudo dnf install libpcap)"
        );

    public static Prerequisite PacketSockets =>
        new("root or CAP_NET_RAW", "to open interfaces", HasCapability(NetRaw) ? "permitted" : null, Sudo);

    /// <summary>The same command line as root. sudo has its own PATH, so the program goes by its full path.</summary>
    public static string Sudo =>
        "Run: sudo "
        + string.Join(
            ' ',
            Environment.GetCommandLineArgs().Skip(IsHosted ? 0 : 1).Prepend(Environment.ProcessPath!).Select(Quoted)
        );

    /// <summary>Whether the process is <c>dotnet PROGRAM.dll</c>.</summary>
    private static bool IsHosted => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet";

    /// <summary>As one word for a POSIX shell.</summary>
    public static string Quoted(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./:,=".Contains(c))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private static string? PcapVersion()
    {
        try
        {
            return Pcap.LibpcapVersion is { Major: > 0 } version ? $"{version}" : null;
        }
        catch (Exception error) when (error is DllNotFoundException or TypeInitializationException)
        {
            return null;
        }
    }

    /// <param name="bit">As in capabilities(7).</param>
    public static bool HasCapability(int bit) =>
        OperatingSystem.IsLinux()
        && File.ReadLines("/proc/self/status")
            .Any(line => line.Split('\t') is ["CapEff:", var bits] && ((Convert.ToUInt64(bits, 16) >> bit) & 1) == 1);
}

using System.Buffers.Binary;
using Emulator.Tests.Support;

namespace Emulator.Tests.Wire;

internal static class Pcap
{
    /// <summary>The IP packet in each frame of a classic pcap file, by tshark's frame number less one.</summary>
    public static List<byte[]> Packets(string path)
    {
        var file = File.ReadAllBytes(path);
        List<byte[]> packets = [];
        for (var at = 24; at < file.Length; at += 16 + Word(at + 8))
        {
            var frame = file[(at + 16)..(at + 16 + Word(at + 8))];
            var (start, isLabelled) = Word(20) == 1 ? (14, frame[12..14] is [0x88, 0x47]) : (4, frame[2..4] is [0x02, 0x81]);
            for (; isLabelled; start += 4)
            {
                isLabelled = (frame[start + 2] & 1) == 0;
            }

            packets.Add(frame[start..]);
        }

        return packets;

        int Word(int at) =>
            file[0] == 0xA1
                ? BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(at))
                : BinaryPrimitives.ReadInt32LittleEndian(file.AsSpan(at));
    }

    /// <summary>A row for each frame that passes the filter. A field that occurs several times is joined by commas.</summary>
    public static List<string[]> Tshark(string path, string filter, params IEnumerable<string> fields)
    {
        var outcome = Shell.Run(
            Needs.Program("tshark"),
            [
                "-n",
                "-r",
                path,
                "-o",
                "ip.check_checksum:TRUE",
                "-o",
                "udp.check_checksum:TRUE",
                "-Y",
                filter,
                "-T",
                "fields",
                .. fields.SelectMany(field => new[] { "-e", field }),
            ]
        );
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return [.. outcome.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t'))];
    }
}

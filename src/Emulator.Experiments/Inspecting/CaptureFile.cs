using System.IO.Compression;
using Emulator.Model;
using Emulator.Wire;
using Emulator.Wire.Captures;

namespace Emulator.Experiments.Inspecting;

internal static class CaptureFile
{
    private const int GzipMagic = 0x1F;

    /// <summary>A file that is damaged halfway is read up to there, with a warning.</summary>
    public static Inspection Inspect(Problems file, CancellationToken stop = default)
    {
        var inspection = new Inspection();
        try
        {
            using var raw = File.OpenRead(file.Source);
            var isPacked = raw.CanSeek && raw.ReadByte() == GzipMagic;
            if (raw.CanSeek)
            {
                raw.Position = 0;
            }

            using var stream = new BufferedStream(isPacked ? new GZipStream(raw, CompressionMode.Decompress) : raw);
            foreach (var frame in new CaptureReader(stream).Frames())
            {
                stop.ThrowIfCancellationRequested();
                inspection.Add(frame);
            }
        }
        catch (Exception error) when (error is WireFormatException or InvalidDataException)
        {
            var frames = inspection.Frames.Values.Sum();
            if (frames == 0)
            {
                throw file.Fatal(
                    0,
                    "This is no pcap or pcapng file, or it ends before its first frame.",
                    "Save the capture in one of those formats."
                );
            }

            file.Warn(0, $"The file is damaged or cut off after frame {frames}.", "Only the frames before that are read.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw file.Fatal(
                0,
                File.Exists(file.Source) ? $"The file cannot be read: {error.Message}" : "There is no such file.",
                "Give a pcap or pcapng file."
            );
        }

        foreach (var link in inspection.UnknownLinkTypes)
        {
            file.Warn(0, $"Frames of link type {(int)link} are not read.", "Capture on an Ethernet interface.");
        }

        if (inspection.Frames.TryGetValue(FrameKind.Undecodable, out var undecodable))
        {
            file.Warn(
                0,
                $"Frames that are damaged or cut short are left out: {undecodable}.",
                "Capture whole frames, as with tcpdump -s 0."
            );
        }

        return inspection;
    }
}

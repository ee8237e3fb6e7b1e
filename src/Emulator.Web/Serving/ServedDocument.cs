using System.Text.Json;
using Emulator.Experiments.Judging;
using Emulator.Protection;
using Emulator.Web.Decoding;
using Emulator.Web.Recording;

namespace Emulator.Web.Serving;

/// <summary>The part of the page's document that virtual and live labs have in common.</summary>
internal static class ServedDocument
{
    /// <summary>The type Served of Assets/types.d.ts, as JSON.</summary>
    public static byte[] Of(LabRun run, Recorder recorder, IEnumerable<SchemeEntry> schemes, bool canUndo)
    {
        var result = run.SoFar();
        recorder.See(result.Duration, result.Final);
        return JsonSerializer.SerializeToUtf8Bytes(
            new
            {
                Replay = new ReplayDocument(recorder).Of(result, withFields: false),
                Schemes = schemes.Select(scheme => new { scheme.Name, scheme.Summary }),
                CanUndo = canUndo,
            },
            JsonSerializerOptions.Web
        );
    }

    public static Decode? Decode(Recorder recorder, int message) =>
        recorder.Messages.Kept.ElementAtOrDefault(message) is { } kept ? new FrameFields(recorder.Index).Of(kept.Frame) : null;
}

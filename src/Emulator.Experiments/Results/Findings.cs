using System.Text.Json.Nodes;

namespace Emulator.Experiments.Results;

/// <summary>What a user must hear of a run, a sweep or a check, even when it broke no expectation and no invariant.</summary>
/// <param name="Unrestored">The outages that never ended, though the tunnel's two ends were up.</param>
internal sealed record Findings(int Unrestored, IReadOnlyList<Caveat> Caveats)
{
    /// <summary>Control frames that found a router's queue full.</summary>
    public long QueueDrops { get; init; }

    public bool IsReliable => Caveats.Count == 0;

    /// <summary>Whether <c>--strict</c> lets the result pass.</summary>
    public bool PassesStrictly => IsReliable && Unrestored == 0;

    public static Findings Sum(IReadOnlyList<Findings> parts) =>
        new(parts.Sum(part => part.Unrestored), Caveat.GravestOfEachCause(parts.SelectMany(part => part.Caveats)))
        {
            QueueDrops = parts.Sum(part => part.QueueDrops),
        };

    /// <summary>Adds its fields to a result's document, after the violations.</summary>
    public JsonObject AddTo(JsonObject document)
    {
        var place = document.IndexOf("violations");
        document.Insert(++place, "reliable", IsReliable);
        document.Insert(++place, "caveats", Json.Array(Caveats, caveat => caveat.Sentence));
        document.Insert(++place, "unrestored", Unrestored);
        if (QueueDrops > 0)
        {
            document.Insert(++place, "queueDrops", QueueDrops);
        }

        return document;
    }
}

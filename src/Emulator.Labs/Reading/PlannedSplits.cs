using Emulator.Labs.Documents;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Labs.Reading;

/// <summary>The fields <c>splits</c> and <c>failureSplits</c> of one tunnel in a plan document.</summary>
internal sealed class PlannedSplits(Fields tunnel, int paths) : ISplitSource
{
    private const double Rounding = 1e-6;

    public bool IsFailureSpecific => tunnel["failuresplits"] is MapItem;

    public double[] Shares(int pattern, Failure? failure)
    {
        var digits = LoadSharing.Digits(pattern, paths);
        var item = (failure is null ? null : Entry("failuresplits", $"{failure}"))
            ?? Entry("splits", digits)
            ?? throw tunnel.Problems.Fatal(
                tunnel.Line,
                $"The tunnel has no split for the pattern {digits}"
                    + (failure is null ? "." : $", which the failure of {failure} causes."),
                "Give run the same lab and options as plan had."
            );

        double[] shares = [.. ((item as ListItem)?.Items ?? []).Select(Share)];
        var fits =
            shares.Length == paths
            && Math.Abs(shares.Sum() - 1) <= Rounding
            && shares.Index().All(share => share.Item == 0 || !LoadSharing.IsDown(pattern, share.Index));
        return fits
            ? shares
            : throw tunnel.Problems.Fatal(
                item.Line,
                $"This is no split of {paths} paths for the pattern {digits}.",
                "Give each path a share, 0 for those that are down, so that they sum to 1."
            );
    }

    private static double Share(Item item) =>
        item is Scalar { Text: var text } && ValueKinds.Number(0, 1).TryParse(text, out var share) ? share : double.NaN;

    private Item? Entry(string field, string key) =>
        (tunnel[field] as MapItem)?.Entries.FirstOrDefault(entry => entry.Key.Text == key).Value;
}

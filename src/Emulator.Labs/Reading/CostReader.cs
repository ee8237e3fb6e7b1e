using Emulator.Labs.Documents;
using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Labs.Reading;

/// <summary>The key <c>cost</c> of a link or of the defaults: a price, or a map.</summary>
internal static class CostReader
{
    private static readonly ValueKind<double> Price = ValueKinds.Number(0, 1e9);
    private static readonly ValueKind<double> Exponent = ValueKinds.Number(0.1, 4);

    public static LinkCost? Read(Fields owner)
    {
        if (owner["cost"] is not MapItem map)
        {
            return owner.Get("cost", Price) is { } price ? new LinkCost(price) : null;
        }

        var fields = new Fields(map, "A cost", owner.Problems);
        var cost = new LinkCost(
            fields.Get("price", Price) ?? 1,
            fields.Get("exponent", Exponent) ?? 1,
            fields.Get("module", ValueKinds.Bandwidth) ?? 0
        );
        fields.RefuseOthers();
        return cost;
    }
}

using Emulator.Labs.Documents;
using Emulator.Labs.Keys;
using Emulator.Model;

namespace Emulator.Labs.Reading;

/// <summary>The keys <c>cost</c> and <c>modules</c> of a link or of the defaults.</summary>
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

    /// <summary>Null where the key is absent.</summary>
    public static List<LinkModule>? Modules(Fields owner) =>
        owner["modules"] is null
            ? null
            : [.. owner.List("modules").Select(item => Module(item, owner.Problems)).OfType<LinkModule>()];

    private static LinkModule? Module(Item item, Problems problems)
    {
        var fields = new Fields(item, "A module", problems);
        var hasCapacity = Fields.Read(
            fields.Require("capacity", "10G"),
            "capacity",
            ValueKinds.Bandwidth,
            problems,
            out var capacity
        );
        var hasPrice = Fields.Read(fields.Require("price", "100"), "price", Price, problems, out var price);
        fields.RefuseOthers();
        if (hasCapacity && capacity == 0)
        {
            problems.Error(item.Line, "The module has no capacity.", "Write a rate such as 10G.");
        }

        return hasCapacity && hasPrice ? new LinkModule(capacity, price) : null;
    }
}

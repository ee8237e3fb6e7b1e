using ArchUnitNET.xUnitV3;
using Emulator.Tests.Support;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace Emulator.Tests.Architecture;

public sealed class LayerTests
{
    public static TheoryData<string> Projects => [.. Product.Layers.Keys];

    [Fact]
    public void Every_project_has_a_layer() =>
        Assert.Equal(
            Directory.GetDirectories(Path.Combine(Needs.Repository, "src")).Select(Path.GetFileName).Order(),
            Product.Layers.Keys.Select(project => $"Emulator.{project}").Order()
        );

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_uses_only_the_layers_below_it(string project)
    {
        var others = Product.Layers.Keys.Except(Below(project)).Select(Product.AssemblyOf).ToArray();
        Types()
            .That()
            .ResideInAssembly(Product.AssemblyOf(project))
            .And()
            .ResideInNamespaceMatching("^(Emulator|Mplsemu)")
            .Should()
            .NotDependOnAny(
                Types().That().ResideInAssembly(others[0], others[1..]).And().ResideInNamespaceMatching("^(Emulator|Mplsemu)")
            )
            .Check(Product.Code);

        static IEnumerable<string> Below(string project) => Product.Layers[project].SelectMany(Below).Append(project);
    }

    [Fact]
    public void Labs_know_only_a_routers_configuration_and_its_schemes() =>
        Types()
            .That()
            .ResideInAssembly(Product.AssemblyOf("Labs"))
            .Should()
            .NotDependOnAny(
                Types()
                    .That()
                    .ResideInNamespaceMatching(@"^Emulator\.Router(?!\.Configuration)")
                    .And()
                    .AreNot(typeof(Emulator.Router.Families))
            )
            .Check(Product.Code);
}

using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using Emulator.Protection;
using Emulator.Protection.Diagnosing;
using Emulator.Router;

namespace Emulator.Tests.Architecture;

public sealed partial class FamilyTests
{
    [Fact]
    public void Only_the_registration_uses_a_familys_types_from_outside_its_folders()
    {
        var uses = Product
            .Code.Types.Where(type => type.Namespace?.FullName.StartsWith("Emulator", StringComparison.Ordinal) == true)
            .SelectMany(type => type.Dependencies.Select(dependency => (From: type, To: dependency.Target)))
            .Where(use => FamilyOf(use.To) is not "" && FamilyOf(use.To) != FamilyOf(use.From));

        Assert.Equal([nameof(Families)], uses.Select(use => use.From.Name).Distinct());
    }

    [Fact]
    public void A_scheme_with_path_rules_of_its_own_declares_them() =>
        Assert.All(Emulator.Experiments.SchemeCatalog.All.Select(entry => entry.Create(SchemeOptions.Defaults)), scheme =>
            Assert.Equal(scheme.GetType().GetProperty(nameof(IHasPathRules.PathRules)) is not null, scheme is IHasPathRules)
        );

    private static string FamilyOf(IType type) => FamilyFolder().Match(type.Namespace?.FullName ?? "").Groups[1].Value;

    [GeneratedRegex(@"^Emulator\.\w+\.Recovery\.(\w+)")]
    private static partial Regex FamilyFolder();
}

using CsCheck;
using Emulator.Labs;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs;

public sealed class SafeNamesTests
{
    [Theory]
    [InlineData("São Paulo", "Sao-Paulo")]
    [InlineData("Łódź", "Lodz")]
    [InlineData("../../etc", "etc")]
    [InlineData("-rf $(x)", "rf-x")]
    [InlineData("東京", "unnamed")]
    [InlineData("NUL", "NUL-2")]
    public void A_name_stays_recognisable(string name, string safe) => Assert.Equal(safe, new SafeNames().Take(name));

    [Fact]
    public void Any_names_become_distinct_interface_names() =>
        Gen.OneOf(Gen.String, Gen.String[Gen.Char["aA-2/ "], 0, 20])
            .Array[0, 30]
            .Holds(names =>
            {
                var pool = new SafeNames(longest: 15);
                var safe = names.Concat(names).Select(name => pool.Take(name)).ToList();

                Assert.All(safe, name => Assert.Matches(@"^[A-Za-z0-9]([A-Za-z0-9-]{0,13}[A-Za-z0-9])?\z", name));
                Assert.Distinct(safe, StringComparer.OrdinalIgnoreCase);
            });
}

using CsCheck;

namespace Emulator.Tests.Support;

internal static class Seeded
{
    /// <summary>
    /// Checks a property on the same cases every time, where CsCheck's own seed fixes only the first. A failing case is handed
    /// to CsCheck to shrink.
    /// </summary>
    public static void Holds<T>(this Gen<T> cases, Action<T> property, int iter = 100)
    {
        var random = new PCG(1, 1);
        for (var i = 0; i < iter; i++)
        {
            var seed = random.ToString();
            var value = cases.Generate(random, null, out _);
            try
            {
                property(value);
            }
            catch (Exception)
            {
                cases.Sample(property, seed: seed, threads: 1);
                throw;
            }
        }
    }
}

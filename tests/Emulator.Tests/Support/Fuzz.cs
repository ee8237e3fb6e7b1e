namespace Emulator.Tests.Support;

/// <summary>Seeded damage to good input. MPLSEMU_FUZZ multiplies the number of cases, for a longer run.</summary>
internal static class Fuzz
{
    private static readonly byte[] Awkward = [0, 1, 3, 4, 0x7F, 0x80, 0xFF, .. "\n\t \"'[]{}<>&*,;:#-.e9"u8];

    public static int Cases(int usual) =>
        usual * (int.TryParse(Environment.GetEnvironmentVariable("MPLSEMU_FUZZ"), out var factor) ? factor : 1);

    public static byte[] Damage(byte[] input, Random random)
    {
        List<byte> bytes = [.. input];
        for (var left = random.Next(1, 4); left > 0 && bytes.Count > 0; left--)
        {
            var at = random.Next(bytes.Count);
            var length = Math.Min(1 << random.Next(6), bytes.Count - at);
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(at, length);
                    break;
                case 1:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 2:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 3 or 4:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
                default:
                    bytes[at] = Awkward[random.Next(Awkward.Length)];
                    break;
            }
        }

        return [.. bytes];
    }
}

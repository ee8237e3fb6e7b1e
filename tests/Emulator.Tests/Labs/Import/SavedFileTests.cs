using System.Text;
using Emulator.Model;
using Emulator.Tests.Support;

namespace Emulator.Tests.Labs.Import;

/// <summary>Labs and configurations as people save them, and as they get damaged.</summary>
public sealed class SavedFileTests : IDisposable
{
    private const string Repetita =
        "NODES 2\nlabel x y\nP 1 2\nQ 3 4\n\nEDGES 2\nlabel src dest weight bw delay\ne0 0 1 5 2000 700\ne1 1 0 9 2000 700\n";

    private static readonly Dictionary<string, ((string Name, string Text)[] Files, string Entry)> Samples = new([
        .. SampleDrawings.Files.Select(each => KeyValuePair.Create(each.Key, (each.Value, each.Value[0].Name))),
        .. SampleBackbone.Files.Select(each => KeyValuePair.Create(each.Key, (each.Value.ToArray(), ""))),
        KeyValuePair.Create("repetita", (new[] { ("a.graph", Repetita) }, "a.graph")),
        KeyValuePair.Create("frr", (new[] { ("a/frr.conf", Frr(1)), ("b/frr.conf", Frr(2)) }, "")),
    ]);

    private readonly TempFolder folder = new();

    public static TheoryData<string> Formats => [.. Samples.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_encoding_and_line_end_gives_the_same_lab(string format)
    {
        var expected = Import(format, (_, text) => Encoding.UTF8.GetBytes(text)).Written;
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32];
        foreach (var (encoding, end) in encodings.Zip(["\r\n", "\r", " \n", "\r\n"]))
        {
            Assert.Equal(
                expected,
                Import(format, (_, text) =>
                    [.. encoding.GetPreamble(), .. encoding.GetBytes($"\n{text}\n".ReplaceLineEndings(end))]
                ).Written
            );
        }
    }

    [Theory]
    [InlineData("ios")]
    [InlineData("xr")]
    [InlineData("junos-set")]
    [InlineData("junos-braces")]
    [InlineData("frr")]
    [InlineData("repetita")]
    [InlineData("netlab")]
    [InlineData("gns3-net")]
    [InlineData("gns3-1")]
    public void Letter_case_changes_only_the_names(string format) =>
        Assert.Equal(
            Import(format, (_, text) => Encoding.UTF8.GetBytes(text)).Written,
            Import(format, (_, text) => Encoding.UTF8.GetBytes(text.ToUpperInvariant())).Written,
            ignoreCase: true
        );

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_damaged_file_is_refused_or_gives_a_lab_that_reads_back(string format)
    {
        var random = new Random(1);
        var files = Samples[format].Files;
        for (var left = Fuzz.Cases(80); left > 0; left--)
        {
            var (victim, good) = files[random.Next(2) * random.Next(files.Length)];
            var damaged = Fuzz.Damage(Encoding.UTF8.GetBytes(good), random);
            Imported? read = null;
            var failure = Record.Exception(() =>
                read = Import(format, (name, text) => name == victim ? damaged : Encoding.UTF8.GetBytes(text))
            );
            if (failure is InputException refusal)
            {
                Assert.All(refusal.Problems, problem => Assert.StartsWith(folder.Root, problem.Source));
                continue;
            }

            failure ??= Record.Exception(() => TestLab.Parse(read!.Written));
            Assert.True(failure is null, $"{failure}\n{Encoding.UTF8.GetString(damaged)}");
        }
    }

    private static string Frr(int n) =>
        $"frr version 8.4\nhostname r{n}\nbfd\n profile p\n  transmit-interval 100\n exit\nexit\ninterface eth1\n ip address 10.1.0.{n}/30\n ip ospf cost {n}\n ip ospf bfd profile p\n"
        + " link-params\n  max-bw 1.25e+08\n  admin-grp 0x3\n exit-link-params\nexit\nrouter ospf\n network 10.0.0.0/8 area 0\n mpls-te on\nexit\n";

    private Imported Import(string format, Func<string, string, byte[]> save)
    {
        foreach (var (name, text) in Samples[format].Files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder[name])!);
            File.WriteAllBytes(folder[name], save(name, text));
        }

        return Imported.From(folder[Samples[format].Entry]);
    }
}

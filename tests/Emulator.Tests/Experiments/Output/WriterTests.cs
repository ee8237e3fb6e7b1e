using System.Xml.Linq;
using CsCheck;
using Emulator.Experiments.Output;
using Emulator.Tests.Support;
using Microsoft.VisualBasic.FileIO;

namespace Emulator.Tests.Experiments.Output;

public sealed class WriterTests
{
    [Fact]
    public void Another_parser_reads_our_cells_back_and_none_is_a_formula()
    {
        var text = Csv.Text(
            ["a", "b"],
            [
                ["=1+1", -2.5],
                ["x,\"y\"\nz", null],
                [" @sum", double.NaN],
                ["-A", true],
            ]
        );

        using var parser = new TextFieldParser(new StringReader(text)) { Delimiters = [","], TrimWhiteSpace = false };
        string[][] expected =
        [
            ["a", "b"],
            ["'=1+1", "-2.5"],
            ["x,\"y\"\nz", ""],
            ["' @sum", ""],
            ["'-A", "true"],
        ];
        Assert.Equal(expected, expected.Select(_ => parser.ReadFields()!).ToArray());
        Assert.True(parser.EndOfData);
    }

    [Fact]
    public void Names_stay_text_in_every_chart()
    {
        const string Name = "<b>R&D</b>\u0001";
        string[] charts =
        [
            Charts.Lines(Name, Name, Name, [new(Name, [new(1, 2, 0.5), new(2, double.NaN), new(3, 2, double.NaN)])]),
            Charts.Bars(Name, Name, [new(Name, 3, 1), new(Name, -1)]),
            Charts.Scatter(Name, Name, Name, [new(Name, 1, 1), new(Name, 1, 1)]),
        ];

        Assert.All(charts, chart =>
        {
            var elements = XDocument.Parse(chart).Descendants().ToList();
            Assert.DoesNotContain(elements, element => element.Name.LocalName == "b");
            Assert.Contains(elements, element => element.Value == "<b>R&D</b>\uFFFD");
            Assert.DoesNotContain("NaN", chart, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void An_axis_covers_its_values_with_a_few_distinct_ticks() =>
        Gen.Double[-1e6, 1e6]
            .Array[0, 5]
            .Holds(values =>
            {
                var axis = Axis.Covering(values);
                Assert.All(values, value => Assert.InRange(axis.Place(value, 0, 1), -1e-6, 1 + 1e-6));
                Assert.InRange(axis.Ticks.Select(axis.Label).Distinct().Count(), 2, 10);
            });
}

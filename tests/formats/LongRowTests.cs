using System.Globalization;
using System.Text;
using Hhc.Formats.Json;

namespace Hhc.Formats.Tests;

/// <summary>Long rows of numbers take a faster way than other values, and must read just the same.</summary>
public class LongRowTests
{
    private static readonly string Ones = string.Concat(Enumerable.Repeat("1,", 20));

    [Fact]
    public void Numbers_of_every_shape_read_exactly_as_the_runtime_parses_them()
    {
        var random = new Random(1);
        string[] formats = ["F0", "F1", "F2", "F6", "F11", "F20", "R", "E3", "e15"];
        string[] cells =
        [
            .. Enumerable.Range(0, 20_000).Select(_ => ((random.NextDouble() - 0.1) * Math.Pow(10, random.Next(-3, 20)))
                .ToString(formats[random.Next(formats.Length)], CultureInfo.InvariantCulture)),
        ];

        double[] row = ReadRow($"[ {string.Join(" ,\r\n\t", cells)}, null ]");

        Assert.Equal(
            [.. cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)), double.PositiveInfinity], row);
    }

    [Theory]
    [InlineData("01")]
    [InlineData("1.")]
    [InlineData(".5")]
    [InlineData("-")]
    [InlineData("1e")]
    [InlineData("+1")]
    [InlineData("nul")]
    [InlineData("1 2")]
    [InlineData("\"1\"")]
    public void A_cell_that_is_no_JSON_number_is_a_fault(string cell) =>
        Assert.InRange(Assert.Single(Sample.Faults(() => ReadRow($"[{Ones}{cell}]"))).Column, 42, 45);

    [Fact]
    public void A_comment_or_trailing_comma_in_a_row_is_allowed() =>
        Assert.Equal(21, ReadRow($"[{Ones} /* last */ 1,]").Length);

    [Fact]
    public void Faults_in_and_after_a_long_row_have_their_exact_place()
    {
        string places = string.Join(',', Enumerable.Range(1, 20).Select(number => $"\"{number}\""));
        string rows = string.Concat(Enumerable.Repeat($"[{Ones}1],\n", 20));
        string text = $$"""
            {"center": {}, "operators": [], "travel": {"kind": "matrix", "places": ["center", {{places}}], "minutes": [
            {{rows}}[{{Ones}}-1]]},
            "patients": 0}
            """;

        Assert.Equal(
            [(22, 42, "travel.minutes[20][20]"), (23, 1, "patients")],
            Sample.Faults(() => Sample.ReadProblem(text)).Select(fault => (fault.Line, fault.Column, fault.Path)));
    }

    private static double[] ReadRow(string text) => JsonInput.Read(Encoding.UTF8.GetBytes(text), TravelJson.ReadRow);
}

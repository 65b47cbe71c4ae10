using System.Text;
using Hhc.Formats.Json;
using static Hhc.Formats.Tests.Sample;

namespace Hhc.Formats.Tests;

public class TextTests
{
    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    [InlineData("utf-32BE")]
    public void Any_Unicode_encoding_reads_the_same_with_or_without_a_mark(string name)
    {
        var encoding = Encoding.GetEncoding(name);

        Assert.Equal("Synthetic sample è", ProblemJson.Read(encoding.GetBytes(ProblemText)).Name);
        Assert.Equal("Synthetic sample è", ProblemJson.Read(encoding.GetBytes('\ufeff' + ProblemText)).Name);
    }

    [Fact]
    public void A_code_page_is_refused_at_its_first_accent()
    {
        InputFault fault = Assert.Single(Faults(() => ProblemJson.Read(Encoding.Latin1.GetBytes(ProblemText))));

        Assert.Equal((3, 29), (fault.Line, fault.Column));
        Assert.Contains("Save it as UTF-8", fault.Message);
    }

    [Fact]
    public void Comments_trailing_commas_and_loose_spellings_change_nothing()
    {
        string loose = ProblemText
            .With("\"Wed\", \"Sat\"]", "\"wednesday\", /* half day */ \" SAT \",] // planned\n")
            .With("\"07:30\"", "\"7:30:00\"")
            .With("\"skill\": 2", "\"skill\": 2.0")
            .With("\"capacity\": 200", "\"capacity\": 2e2, \"shift\": null")
            .With("\"none\"", "\"None\"");

        Assert.Equal(ProblemJson.ToBytes(ReadProblem(ProblemText)), ProblemJson.ToBytes(ReadProblem(loose)));
    }
}

using System.IO.Compression;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Files;
using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

public sealed class WorkbookTests
{
    private static readonly string Header = Text("id", "lat", "lon", "visits", "from");
    private static readonly string Start = Text("a", "45", "9", "1");

    [Fact]
    public void Time_cells_formatted_ids_formulas_and_merged_cells_read_as_they_show()
    {
        byte[] book = Workbook(
            [
                Header,
                "<c s=\"3\"><v>7</v></c><c><v>45.5</v></c><c><v>9</v></c><c><f>1+1</f><v>2</v></c>"
                    + "<c s=\"1\"><v>0.35416666666666669</v></c>",
                "<c r=\"D3\"><v>1</v></c>",
            ],
            "<mergeCells><mergeCell ref=\"A2:A3\"/></mergeCells>");

        Patient patient = Import(book).Problem.Patients.Single();

        Assert.Equal(("007", 45.5, 510), (patient.Id, patient.Location.Lat, patient.Needs[0].Window!.Value.From));
        Assert.Equal([2, 1], patient.Needs.Select(need => need.Visits));
    }

    [Theory]
    [InlineData("<c t=\"e\"><f>NA()</f><v>#N/A</v></c>", "#N/A")]
    [InlineData("<c><f>A9</f><v></v></c>", "never calculated")]
    public void A_cell_with_no_value_is_not_taken_for_an_empty_one(string cell, string cause)
    {
        InputFault fault = Faults(() => Import(Workbook([Header, Start + cell]))).Single();

        Assert.Equal("sheet \"Sheet1\", row 2, column E (from)", fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Fact]
    public void A_workbook_that_unpacks_to_gigabytes_is_refused_unread()
    {
        byte[] book = Workbook([Header, Start]);
        const int lengthInDirectory = 24;
        BitConverter.GetBytes(4_000_000_000)
            .CopyTo(book, book.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + lengthInDirectory);

        Assert.Contains("256 MB", Faults(() => Import(book)).Single().Message);
    }

    [Fact]
    public void A_part_that_understates_its_length_is_not_read_beyond_it()
    {
        byte[] book = Workbook([Header, .. Enumerable.Repeat(Start, 2000)]);
        BitConverter.GetBytes(1000).CopyTo(book, book.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24);

        Assert.Contains("damaged", Faults(() => Import(book)).Single().Message);
    }

    [Fact]
    public void Deep_nesting_a_vast_range_and_an_oversized_file_are_refused()
    {
        string Refusal(byte[] file) => Faults(() => Import(file)).Single().Message;

        Assert.Contains("nested", Refusal(Workbook([Header], string.Concat(Enumerable.Repeat("<a>", 100_000)))));
        Assert.Contains(
            "spans", Refusal(Workbook([Header, "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row>"])));
        Assert.Contains("64 MB", Refusal(new byte[SheetFile.MostBytes + 1]));
        Assert.Contains("1,000 columns", Refusal(Encoding.UTF8.GetBytes(new string(',', 5000))));
    }

    [Fact]
    public async Task The_template_plans_as_it_is_and_the_shipped_one_says_the_same()
    {
        byte[] shipped =
            await System.IO.File.ReadAllBytesAsync(Path.Combine(Desk.Checkout, "examples", "template.xlsx"));

        Imported made = SheetImport.Read([new("t", await Template.WriteAsync())], new SheetSettings());

        Assert.Empty(made.Warnings);
        Assert.Equal(("Europe/Rome", "001"), (made.Problem.TimeZone, made.Problem.Patients[0].Id));
        Assert.Equal(new Window(450, 990), made.Problem.Operators[0].Shift);
        Assert.Empty(Planner.Solve(made.Problem, new PlanOptions { Iterations = 50, Threads = 1 }).Unassigned);
        Assert.Equal(JsonOf(made.Problem), JsonOf(SheetImport.Read([new("t", shipped)], new SheetSettings()).Problem));
    }

    [Fact]
    public async Task Text_is_written_as_text_and_comes_back_the_same()
    {
        string[] texts = ["=1+1", "<b>", "O'Neil; \"Jo\"", "a\u0007b_x0041_", "007"];

        byte[] book =
            await WorkbookWriter.WriteAsync(new Page("p", ["h"], [.. texts.Select(text => new object[] { text })]));

        Assert.Equal(
            texts, new SheetFile("b", book).Open(null, Assert.Fail)[0].Rows.Skip(1).Select(row => row[0].Text));
        using var zip = new ZipArchive(new MemoryStream(book));
        using var sheet = new StreamReader(zip.GetEntry("xl/worksheets/sheet1.xml")!.Open());
        Assert.DoesNotContain("<f>", await sheet.ReadToEndAsync());
    }
}

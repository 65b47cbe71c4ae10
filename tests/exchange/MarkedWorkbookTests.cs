using System.IO.Compression;
using Hhc.Exchange.Sheets;
using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

/// <summary>What a workbook strikes through, hides, or holds beside its tables.</summary>
public sealed class MarkedWorkbookTests
{
    private const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Sheet = "worksheets/sheet1.xml";

    private static readonly string Header = Text("id", "lat", "lon", "visits", "status");
    private static readonly string Rest = Text("45", "9", "1");

    [Theory]
    [InlineData("<c s=\"1\" t=\"inlineStr\"><is><t>b</t></is></c>")]
    [InlineData("<c t=\"inlineStr\"><is><r><rPr><strike/></rPr><t>b</t></r><r><t>c</t></r></is></c>")]
    [InlineData("<c t=\"s\"><v>1</v></c>")]
    public void A_struck_row_is_queried_unless_its_status_settles_it(string id)
    {
        static byte[] Book(string row) => Edit(
            Edit(Workbook([Header, "<c s=\"2\" t=\"s\"><v>0</v></c>" + Rest, row]), "styles.xml", _ =>
                $"<styleSheet {Main}><fonts><font/><font><strike/></font><font><strike val=\"0\"/></font></fonts>"
                + "<cellXfs><xf fontId=\"0\"/><xf fontId=\"1\"/><xf fontId=\"2\"/></cellXfs></styleSheet>"),
            "sharedStrings.xml",
            _ => $"<sst {Main}><si><t>a</t></si><si><r><rPr><strike/></rPr><t>b</t></r></si></sst>");

        InputFault fault = Faults(() => Import(Book(id + Rest))).Single();

        Assert.Equal("sheet \"Sheet1\", row 3, column A (id)", fault.Path);
        Assert.Contains("struck through", fault.Message);
        Assert.Equal("a", Import(Book(id + Rest + Text("Died"))).Problem.Patients.Single().Id);
    }

    [Fact]
    public void A_hidden_row_is_queried_unless_its_status_settles_it()
    {
        static Imported With(string status) =>
            Import(Workbook([Header, Text("a") + Rest, $"<row hidden=\"1\">{Text("b") + Rest + Text(status)}</row>"]));

        Assert.Contains("row is hidden", Faults(() => With("")).Single(fault => fault.Line == 3).Message);
        Assert.Equal((1, 2), (With("Closed").Problem.Patients.Count, With("Active").Problem.Patients.Count));
    }

    [Fact]
    public void A_hidden_column_gives_way_to_one_in_sight_and_is_otherwise_read_with_a_warning()
    {
        byte[] book = Edit(
            Workbook([Text("id", "lat", "lon", "visits", "visits"), Text("a") + Rest + Text("4")]),
            Sheet,
            xml => xml.Replace("<sheetData>", "<cols><col min=\"3\" max=\"4\" hidden=\"1\"/></cols><sheetData>"));

        Imported imported = Import(book);

        Assert.Equal((9, 4), (imported.Problem.Patients[0].Location.Lon, imported.Problem.Patients[0].Visits));
        Assert.Contains("column C (lon) is hidden", imported.Warnings[0]);
    }

    [Fact]
    public void A_time_cell_that_shows_5_00_is_queried_as_the_text_is()
    {
        byte[] book = Workbook(
            [Text("id", "lat", "lon", "visits", "from"),
                Text("a") + Rest + "<c s=\"1\"><v>0.20833333333333334</v></c>"]);

        Assert.Contains("05:00 or 17:00", Faults(() => Import(book)).Single().Message);
    }

    [Fact]
    public async Task Hidden_and_unrelated_sheets_are_passed_over_with_a_warning()
    {
        string[] headings = ["id", "lat", "lon", "visits"];
        byte[] book = await WorkbookWriter.WriteAsync(
            new Page("patients", headings, [["old", 45, 9, 1]]),
            new Page("March", headings, [["new", 45, 9, 1]]),
            new Page("Settings", ["Option", "Value"], [["Theme", "dark"]]),
            new Page("History", ["Date", "Client", "Change"], [["2026-01-01", "old", "Moved"]]),
            new Page("Team", ["Birthday", "Cake"], [["May", "Lemon"]]));

        Imported imported =
            Import(Edit(book, "workbook.xml", xml =>
                xml.Replace("name=\"patients\"", "name=\"patients\" state=\"hidden\"")));

        Assert.Equal("new", imported.Problem.Patients.Single().Id);
        Assert.Equal(4, imported.Warnings.Count(warning => warning.Contains("is not used")));
    }

    [Fact]
    public async Task An_old_copy_is_not_read_in_place_of_a_sheet_that_lacks_a_column()
    {
        byte[] book = await WorkbookWriter.WriteAsync(
            new Page("Clients", ["id", "lat", "lon", "vists"], [["new", 45, 9, 1]]),
            new Page("Last year", ["id", "lat", "lon", "visits"], [["old", 45, 9, 1]]));

        Assert.Contains("no column for visits", Faults(() => Import(book))[0].Message);
    }

    private static byte[] Edit(byte[] book, string part, Func<string, string> change)
    {
        using var bytes = new MemoryStream();
        bytes.Write(book);
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true))
        {
            using Stream content = (zip.GetEntry($"xl/{part}") ?? zip.CreateEntry($"xl/{part}")).Open();
            using var reader = new StreamReader(content);
            string xml = change(reader.ReadToEnd());
            content.SetLength(0);
            content.Write(Encoding.UTF8.GetBytes(xml));
        }

        return bytes.ToArray();
    }
}

using System.IO.Compression;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Files;
using Hhc.Formats.Json;

namespace Hhc.Exchange.Tests;

/// <summary>Small files, as an agency would have them.</summary>
internal static class Office
{
    public const string Patients = """
        id,name,lat,lon,visits,minutes,skill,days,from,to,operator
        007,Zoë,45.01,9.5,2,30,1,"Mon, Wed",08:30,11:00,
        007,,,,1,60,2,,,,
        p2,Ivo,45.02,9.25,3,,,Mon-Fri,,,n1

        """;

    public const string Operators = """
        id,name,capacity,skill,days,from,to,lat,lon
        n1,Ada,420,2,Mon-Fri,07:30,16:30,,
        n2,Ben,240,1,"Mon, Sat",,,45.03,9.1

        """;

    public static SheetSettings Settings { get; } = new() { Center = Location.At(45, 9) };

    public static SheetFile File(string text, string name = "p.csv") => new(name, Encoding.UTF8.GetBytes(text));

    public static Imported Import(string patients = Patients, string operators = Operators) =>
        SheetImport.Read([File(patients), File(operators, "o.csv")], Settings);

    public static Imported Import(byte[] patients, SheetSettings? settings = null) =>
        SheetImport.Read([new("p", patients), File(Operators, "o.csv")], settings ?? Settings);

    public static IReadOnlyList<InputFault> Faults(Func<object> read) =>
        Assert.Throws<InvalidInputException>(read).Faults;

    public static string JsonOf(Problem problem) => Encoding.UTF8.GetString(ProblemJson.ToBytes(problem));

    public static string Text(params string[] cells) =>
        string.Concat(cells.Select(cell => $"<c t=\"inlineStr\"><is><t>{cell}</t></is></c>"));

    /// <summary>
    /// A workbook of one sheet, written by hand. Style 1 is a time, 2 a date, and 3 shows three digits.
    /// </summary>
    public static byte[] Workbook(string[] rows, string after = "", Action<ZipArchive>? more = null)
    {
        const string main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
        const string links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            Add("workbook.xml", $"<workbook {main} xmlns:r=\"{links}\"><sheets>"
                + "<sheet name=\"Sheet1\" sheetId=\"1\" r:id=\"rId1\"/></sheets></workbook>");
            Add("_rels/workbook.xml.rels",
                "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                + $"<Relationship Id=\"rId1\" Type=\"{links}/worksheet\" Target=\"worksheets/sheet1.xml\"/>"
                + "</Relationships>");
            Add("styles.xml", $"<styleSheet {main}><numFmts><numFmt numFmtId=\"164\" formatCode=\"000\"/></numFmts>"
                + "<cellXfs>" + string.Concat(new[] { 0, 20, 14, 164 }.Select(format =>
                    $"<xf numFmtId=\"{format}\" applyNumberFormat=\"1\"/>")) + "</cellXfs></styleSheet>");
            Add("worksheets/sheet1.xml", $"<worksheet {main}><sheetData>"
                + string.Concat(
                    rows.Select(row => row.StartsWith("<row", StringComparison.Ordinal) ? row : $"<row>{row}</row>"))
                + $"</sheetData>{after}</worksheet>");
            more?.Invoke(zip);

            void Add(string name, string xml)
            {
                using Stream part = zip.CreateEntry($"xl/{name}").Open();
                part.Write(Encoding.UTF8.GetBytes(xml));
            }
        }

        return bytes.ToArray();
    }

    /// <summary>A FHIR Patient at a latitude on the ninth meridian.</summary>
    public static string FhirPatient(string id, string lat = "45.01", string more = "") => $$"""
        {"resourceType": "Patient", "id": "{{id}}", {{more}} "name": [{"given": ["Eva"], "family": "Roth"}],
         "address": [{"extension": [{"url": "http://hl7.org/fhir/StructureDefinition/geolocation", "extension":
           [{"url": "latitude", "valueDecimal": {{lat}}}, {"url": "longitude", "valueDecimal": 9}]}]}]}
        """;

    public static string FhirRequest(
        string id,
        string patient,
        string status = "active",
        string repeat = """ "frequency": 2, "period": 1, "periodUnit": "wk" """) => $$"""
        {"resourceType": "ServiceRequest", "id": "{{id}}", "status": "{{status}}", "intent": "order",
         "subject": {"reference": "Patient/{{patient}}"}, "occurrenceTiming": {"repeat": { {{repeat}} } } }
        """;

    public static string Bundle(params string[] resources) =>
        $"{{\"resourceType\": \"Bundle\", \"type\": \"collection\", \"entry\": ["
        + string.Join(',', resources.Select(resource => $"{{\"resource\": {resource}}}")) + "]}";
}

using System.Text.RegularExpressions;
using Hhc.Exchange.Fhir;
using Hhc.Exchange.Rosters;
using Hhc.Exchange.Sheets;
using Hhc.Planning.Validation;
using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

/// <summary>Any input gives a result or a clear error. HHC_TEST_FUZZ multiplies the runs.</summary>
public sealed partial class FuzzTests
{
    private static readonly string[] Oddities =
    [
        "", " ", "-", "--", "\"", ",", ";", "\n", "\r", "\0", ".", "0", "-1", "1e999", "1e300", "NaN", "2147483648",
        "99:99", "24:00", "8.", "0:", "9999", "31/02/2026", "0/0/0000", "Mon-", "-Fri", "Mon--Tue", "to", "ssss",
        "°", "N", "٣", "\ud83d\ude00", "total", "id", "n1", "007", "null", "[]", "{}", "[null]", "true",
        "\"x\"", "\"\"", "<", "1h",
    ];

    private static readonly int Scale =
        int.TryParse(Environment.GetEnvironmentVariable("HHC_TEST_FUZZ"), out int n) ? n : 1;

    [Fact]
    public void Patients_and_operators() => Fuzz(1500, random => Assert.Empty(ProblemValidator.Validate(
        (random.Next(2) == 0 ? Import(Mutate(Patients, random)) : Import(Patients, Mutate(Operators, random)))
            .Problem)));

    [Fact]
    public void Orders_and_rotas_on_dates()
    {
        (string orders, string rota) =
            (Desk.CodeIn("spreadsheets.md", "csv", 1), Desk.CodeIn("spreadsheets.md", "csv", 2));
        SheetSettings dated = Settings with { Horizon = new() { Weeks = 4 }, Today = new(2027, 3, 1) };
        Fuzz(600, random => Assert.Empty(ProblemValidator.Validate(SheetImport.Read(
            random.Next(2) == 0
                ? [File(Mutate(orders, random)), File(rota)]
                : [File(orders), File(Mutate(rota, random))],
            dated).Problem)));
    }

    [Fact]
    public void History() => Fuzz(600, random => SheetImport.ReadHistory(
        File(Mutate(
            "date,operator,patient,lat,lon,travelMinutes\n13/02/2026,n1,a,45,9,7\n2026-02-13,n1,,,,8\n", random)),
        null,
        Settings));

    [Fact]
    public void Rosters()
    {
        const string roster =
            "operator,day,start,patient,need,skill,minutes\nn1,Mon,8:30,007,1,,30\nn1,Mon,,p2,,1,\n,,,x\n";
        Problem problem = Import().Problem;
        Fuzz(600, random =>
            PlanChecker.Check(problem, new RosterReader(problem).Read(File(Mutate(roster, random)), null).Plan));
    }

    [Fact]
    public void Workbooks() => Fuzz(300, random =>
    {
        string row = "<row r=\"2\"><c r=\"A2\" s=\"3\"><v>7</v></c><c><v>45</v></c><c><v>9</v></c><c><v>1</v></c>"
            + "<c s=\"1\"><v>0.4</v></c></row>";
        byte[] book =
            Workbook([Text("id", "lat", "lon", "visits", "from"), random.Next(3) == 0 ? row : Mutate(row, random)]);
        book[random.Next(book.Length)] ^= (byte)(random.Next(3) == 0 ? random.Next(256) : 0);
        Import(book);
    });

    [Fact]
    public void Bundles()
    {
        const string repeat = """
            "frequency": 2, "period": 1, "periodUnit": "wk", "duration": 30, "durationUnit": "min",
            "dayOfWeek": ["mon", "fri"], "timeOfDay": ["08:00:00"],
            "boundsPeriod": {"start": "2026-01", "end": "2027-01-01"}
            """;
        (string bundle, Problem district) =
            (Bundle(FhirPatient("p2"), FhirRequest("r", "p2", repeat: repeat)), Import().Problem);
        Fuzz(600, random =>
            Assert.Empty(ProblemValidator.Validate(FhirTests.Apply(district, Mutate(bundle, random, Value())))));
    }

    private static void Fuzz(int runs, Action<Random> read)
    {
        int refused = 0;
        for (int seed = 0; seed < runs * Scale; seed++)
        {
            Exception? error = Record.Exception(() => read(new Random(seed)));
            Assert.True(error is null or InvalidInputException or FhirRefusedException, $"Seed {seed}: {error}");
            Assert.NotEqual("", error?.Message);
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, (runs * Scale) - 1);
    }

    private static string Mutate(string text, Random random, Regex? pieces = null)
    {
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            MatchCollection all = (pieces ?? Word()).Matches(text);
            Match piece = all[random.Next(all.Count)];
            string other =
                random.Next(4) == 0 ? all[random.Next(all.Count)].Value : Oddities[random.Next(Oddities.Length)];
            other = pieces is not null && random.Next(2) == 0 ? $"\"{other}\"" : other;
            text = text.Remove(piece.Index, random.Next(5) == 0 ? 0 : piece.Length).Insert(piece.Index, other);
        }

        return text;
    }

    [GeneratedRegex(@"[\w.:/-]+|,")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<=: |\[)(""[^""]*""|[\d.]+)")]
    private static partial Regex Value();
}

using Hhc.Exchange.Fhir;
using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

public sealed class FhirTests
{
    private const string Weekly = """ "frequency": 1, "period": 1, "periodUnit": "wk" """;

    private static readonly Problem Empty = new() { Center = Location.At(45, 9), Operators = [], Patients = [] };

    internal static Problem Apply(Problem district, string bundle) =>
        BundleImport.Apply(BundleParser.Parse(Encoding.UTF8.GetBytes(bundle)), district, new DateOnly(2026, 3, 2))
            .Problem;

    [Fact]
    public void A_patient_and_a_request_make_an_admission_in_either_order()
    {
        const string repeat = """
            "frequency": 2, "period": 1, "periodUnit": "wk", "duration": 0.5, "durationUnit": "h",
            "dayOfWeek": ["mon", "thu"], "timeOfDay": ["08:30:00"],
            "extension": [{"url": "urn:hhc:latest-start", "valueTime": "10:00:00"}]
            """;

        Patient patient =
            Apply(Empty, Bundle(FhirRequest("r", "a", repeat: repeat), FhirPatient("a"))).Patients.Single();

        Assert.Equal(("a", "Eva Roth", Location.At(45.01, 9)), (patient.Id, patient.Name, patient.Location));
        Assert.Equal(new Need { Visits = 2, Minutes = 30, Window = new(510, 600), Request = "r" },
            patient.Needs[0] with { Days = null });
        Assert.Equal([Weekday.Mon, Weekday.Thu], patient.Needs[0].Days);
    }

    [Theory]
    [InlineData("completed")]
    [InlineData("revoked")]
    [InlineData("on-hold")]
    [InlineData("entered-in-error")]
    public void A_request_changes_or_ends_its_own_need_and_the_last_discharges(string ended)
    {
        Problem district = Apply(Empty, Bundle(FhirPatient("a"), FhirRequest("r1", "a"), FhirRequest("r2", "a")));

        district = Apply(district, Bundle(FhirRequest("r1", "a", repeat: Weekly), FhirRequest("old", "a", ended)));
        Assert.Equal([1, 2], district.Patients[0].Needs.Select(need => need.Visits));
        district = Apply(district, Bundle(FhirRequest("r1", "a", ended), FhirPatient("a", "45.5")));
        Assert.Equal(("r2", 45.5), (district.Patients[0].Needs.Single().Request, district.Patients[0].Location.Lat));
        Assert.Empty(Apply(district, Bundle(FhirRequest("r2", "a", ended))).Patients);
    }

    [Theory]
    [InlineData("\"active\": false,")]
    [InlineData("\"deceasedBoolean\": true,")]
    public void An_inactive_patient_is_discharged(string state)
    {
        Problem district = Apply(Empty, Bundle(FhirPatient("a"), FhirRequest("r", "a")));

        Assert.Empty(Apply(district, Bundle(FhirPatient("a", more: state), FhirRequest("r", "a"))).Patients);
    }

    [Fact]
    public void One_unknown_request_does_not_end_a_patient_s_two_needs() => Assert.Equal(
        JsonOf(Import().Problem), JsonOf(Apply(Import().Problem, Bundle(FhirRequest("r", "007", "revoked")))));

    [Theory]
    [InlineData("a", """ "frequency": 1, "period": 2, "periodUnit": "wk" """, ".occurrence.repeat.period")]
    [InlineData("a", """ "frequency": 5, "period": 1, "periodUnit": "d" """, ".occurrence.repeat.frequency")]
    [InlineData("a", """ "frequency": 1, "period": 1, "periodUnit": "d" """, ".occurrence.repeat")]
    [InlineData("a", Weekly + """, "boundsPeriod": {"start": "2026-06"} """, ".occurrence.repeat.bounds")]
    [InlineData("a", Weekly + """, "duration": 99, "durationUnit": "h" """, "")]
    [InlineData("a", Weekly + """, "when": ["MORN", "EVE"] """, ".occurrence.repeat.frequency")]
    [InlineData("a", Weekly + """, "when": ["ACM"], "timeOfDay": ["08:00:00"] """, ".occurrence.repeat")]
    [InlineData("stranger", Weekly, ".subject")]
    public void What_cannot_be_planned_is_named(string subject, string repeat, string element)
    {
        var refused = Assert.Throws<FhirRefusedException>(
            () => Apply(Empty, Bundle(FhirPatient("a"), FhirRequest("r", subject, repeat: repeat))));

        Assert.False(refused.IsMalformed);
        Assert.Equal($"Bundle.entry[1].resource{element}", refused.Issues.Single(issue => issue.IsError).Path);
    }

    [Theory]
    [InlineData(""" "frequency": 2, "period": 1, "periodUnit": "d" """, 360, 1080)]
    [InlineData(""" "period": 1, "periodUnit": "d", "when": ["EVE", "MORN.late"] """, 540, 1080)]
    [InlineData(""" "period": 12, "periodUnit": "h", "timeOfDay": ["08:00:00", "20:00:00"] """, 480, 1200)]
    [InlineData(""" "frequency": 4, "period": 1, "periodUnit": "wk", "when": ["NOON", "AFT.late"] """, 660, 900)]
    public void An_order_with_two_times_a_day_is_two_needs_that_end_together(string repeat, int first, int second)
    {
        string twice = FhirRequest("r", "a", repeat: repeat + """, "dayOfWeek": ["mon", "tue"] """);

        Problem district = Apply(Empty, Bundle(FhirPatient("a"), twice, FhirRequest("other", "a")));

        Patient patient = district.Patients.Single();
        Assert.Equal(3, patient.VisitsPerDay);
        Assert.Equal([(2, first), (2, second)], patient.Needs.Take(2).Select(n => (n.Visits, n.Window!.Value.From)));
        Assert.Equal(JsonOf(district), JsonOf(Apply(district, Bundle(twice))));
        patient = Apply(district, Bundle(FhirRequest("r", "a", "completed"))).Patients.Single();
        Assert.Equal((1, "other"), (patient.VisitsPerDay, patient.Needs.Single().Request));
    }

    [Fact]
    public void A_changed_request_keeps_the_rules_that_it_does_not_speak_of()
    {
        Need[] needs =
        [
            new() { Visits = 1, Request = "r1" },
            new() { Visits = 1, Request = "r2", Qualifications = ["hoist"] },
            new() { Visits = 1, With = 1 },
        ];
        Problem district = Empty with
        {
            Patients = [new() { Id = "a", Location = Location.At(45, 9), Needs = needs, MaxOperators = 2 }],
        };

        district = Apply(district, Bundle(FhirRequest("r1", "a", "completed"), FhirRequest("r2", "a")));

        Assert.Equal(2, district.Patients[0].MaxOperators);
        Assert.Equal([needs[1] with { Visits = 2 }, new() { Visits = 2, With = 0 }], district.Patients[0].Needs);
        Assert.Empty(Apply(district, Bundle(FhirRequest("r2", "a", "revoked"))).Patients);
    }

    [Fact]
    public void A_null_in_any_list_is_passed_over_or_refused()
    {
        string bundle = Bundle(FhirPatient("a"), FhirRequest("r", "a", repeat: Weekly + """, "when": ["MORN"] """));

        Assert.All(bundle.Index().Where(letter => letter.Item == '['), list => Assert.True(
            Record.Exception(() => Apply(Empty, bundle.Insert(list.Index + 1, "null, ")))
                is null or FhirRefusedException));
    }

    [Fact]
    public void The_manual_s_Bundle_admits_its_patient() =>
        Assert.Equal(30, Apply(Empty, Desk.CodeIn("fhir.md", "json")).Patients.Single().Needs[0].Minutes);

    [Fact]
    public void What_is_no_Bundle_is_malformed()
    {
        string[] bodies =
        [
            "", "<Bundle/>", "[]", FhirPatient("a"), new('[', 100_000),
            Bundle(FhirRequest("r", "a").Replace("occurrenceTiming", "occurenceTiming")),
        ];

        Assert.All(
            bodies, body => Assert.True(Assert.Throws<FhirRefusedException>(() => Apply(Empty, body)).IsMalformed));
    }
}

using Hhc.Exchange.Sheets;
using static Hhc.Exchange.Tests.AgencySheetTests;
using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

/// <summary>Who a row is, and whether they stay.</summary>
public sealed class SheetIdentityTests
{
    private static readonly Problem ByName =
        Read("Client,lat,lon,Visits\nEva Neri,45.1,9,1\nUgo Blu,45.2,9,1", "Carer,capacity\nAda Roth,400").Problem;

    [Theory]
    [InlineData("MRN,Patient", "71,Jo Li|72,Jo Li", "71 72")]
    [InlineData("Client,Ref", "Jo Li,A7|Al Wu,A8", "A7 A8")]
    [InlineData("MRN,Patient", "71,Jo Li|,Al Wu", "71 Al Wu")]
    [InlineData("No,Client", "1,Jo Li|2,Al Wu", "Jo Li Al Wu")]
    [InlineData("Client,Code", "Jo Li,G01|Al Wu,G01", "Jo Li Al Wu")]
    [InlineData("Client,NHS number", "C1,4001|C2,4002", "C1 C2")]
    [InlineData("Last name,First name", "Li,Jo|Li,Al", "Jo Li Al Li")]
    public void A_record_number_goes_before_a_name_but_a_row_s_number_does_not(string headings, string rows, string ids)
    {
        string lines = string.Concat(rows.Split('|').Select((row, i) => $"\n{row},45.{i},9,1"));

        Assert.Equal(
            ids, string.Join(' ', Read($"{headings},lat,lon,Visits{lines}").Problem.Patients.Select(p => p.Id)));
    }

    [Fact]
    public void People_stored_under_their_name_keep_that_id_however_often_the_numbers_come()
    {
        string[] files =
        [
            "MRN;Patient;lat;lon;Visits;Carer\n71;Eva Neri;45.3;9;4;\n72;Eva Neri;45.1;9;2;S9\n73;BLU, Ugo;45.2;9;3;",
            "Payroll No,Carer,capacity\nS9,Ada Roth,300",
            "Client,From,To\n73,2027-03-01,2027-03-02",
        ];

        Problem once = Over(ByName, files).Problem;

        Assert.Equal(
            [("71", 4, null), ("Eva Neri", 2, "Ada Roth"), ("Ugo Blu", 3, null)],
            once.Patients.Select(one => (one.Id, one.Visits, one.Operator)));
        Assert.Equal(("Ada Roth", "Ugo Blu"), (once.Operators.Single().Id, once.Absences!.Single().Patient));
        Assert.Equal(JsonOf(once), JsonOf(Over(once, files).Problem));
    }

    [Fact]
    public void Namesakes_whom_nothing_tells_apart_are_queried() => Assert.Contains(
        "neither name nor home",
        Faults(() => Over(ByName, "MRN,Patient,lat,lon,Visits\n1,Eva Neri,46,9,1\n2,Eva Neri,47,9,1"))
            .Single().Message);

    [Fact]
    public void A_list_of_names_changes_the_people_who_have_them() => Assert.Equal(
        [("p2", 1), ("007", 3)],
        Over(Import().Problem, "Client,Visits\nIvo,1").Problem.Patients.Select(one => (one.Id, one.Visits)));

    [Fact]
    public void In_a_live_district_the_discharged_leave_and_those_in_hospital_are_queried()
    {
        const string list = "Client,Visits,Status\nUgo Blu,,";

        Imported imported = Over(ByName, list + "Discharged");

        Assert.Equal("Eva Neri", imported.Problem.Patients.Single().Id);
        Assert.Contains("leaves the district", imported.Warnings.Single());
        Assert.Contains("record an absence", Faults(() => Over(ByName, list + "In hospital")).Single().Message);
    }

    [Theory]
    [InlineData("Ended", "Active", 1)]
    [InlineData("Deceased", "", 0)]
    [InlineData("Ended", "", null)]
    [InlineData("Deceased", "Active", null)]
    public void One_row_may_end_but_a_death_ends_all(string first, string second, int? needs)
    {
        Problem Both() => Read($"id,lat,lon,visits,status\na,45,9,1,{first}\na,45,9,2,{second}\nb,45,9,1,").Problem;

        if (needs is null)
        {
            Assert.Contains("each of their rows", Faults(Both).Single().Message);
        }
        else
        {
            Assert.Equal(needs, Both().Patients.Where(one => one.Id == "a").Sum(one => one.Needs.Count));
        }
    }

    [Fact]
    public void Carers_named_row_by_row_follow_the_next_upload()
    {
        const string rows = "Client,lat,lon,Day,Carer\nEva,45,9,Mon,Ada\nEva,45,9,Thu,";
        Problem two = Read(rows + "Ben").Problem;

        Assert.Equal(["n1", "n2"], two.Patients[0].Needs.Select(need => need.Operator));
        Assert.Equal(["n1", "n1"], Over(two, rows + "Ada").Problem.Patients[0].Needs.Select(need => need.Operator));
    }

    [Fact]
    public void An_accent_written_after_its_letter_makes_no_second_person()
    {
        Problem district = Read(
            "Client,lat,lon,Visits,Carer\nRen\u00e9e,45.1,9,1,Zoe\u0308\nRene\u0301e,45.1,9,2,Zo\u00eb",
            "Carer,capacity\nZo\u00eb,400").Problem;

        Patient again = Over(district, "id,name,visits\nRene\u0301e,E\u0301va,1\nRene\u0301e,\u00c9va,4")
            .Problem.Patients.Single();

        Assert.Equal(("Ren\u00e9e", 3), district.Patients.Select(one => (one.Id, one.Visits)).Single());
        Assert.Equal(("Ren\u00e9e", 5, "Zo\u00eb"), (again.Id, again.Visits, again.Operator));
    }

    [Fact]
    public void A_number_that_has_gained_a_decimal_point_admits_nobody_twice_and_still_refers_to_its_person()
    {
        Problem district = Read("id,lat,lon,visits,operator\n4001,45.1,9,1,12.0", "id,capacity\n12,400").Problem;

        Assert.Equal("12", district.Patients[0].Operator);
        Assert.Contains(
            "The district has \"4001\"", Faults(() => Over(district, "id,lat,lon,visits\n4001.0,45.1,9,1"))[0].Message);
    }

    [Theory]
    [InlineData("Client,lat,lon,Visits")]
    [InlineData("Carer,capacity")]
    public void A_list_with_nobody_on_it_removes_nobody(string headings)
    {
        var removing = new SheetSettings { Basis = ByName, RemoveAbsent = true };

        Assert.Contains(
            "everyone would be removed", Faults(() => SheetImport.Read([File(headings)], removing))[0].Message);
        Assert.Contains("nobody is listed", Over(ByName, headings).Warnings.Single());
    }

    private static Imported Over(Problem district, params string[] files) =>
        SheetImport.Read([.. files.Select(text => File(text))], new SheetSettings { Basis = district });
}

using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Values;
using Hhc.Formats.Text;
using static Hhc.Exchange.Tests.Office;
using static Hhc.Planning.Weekday;

namespace Hhc.Exchange.Tests;

public sealed class SheetTests
{
    private const string Legs = "date,operator,patient,lat,lon,travelMinutes\n";

    [Fact]
    public void Rows_with_one_id_are_one_patient_and_the_days_are_those_that_someone_works()
    {
        (Problem problem, _, IReadOnlyList<string> warnings) = Import();

        Assert.Empty(warnings);
        Assert.Equal([Mon, Tue, Wed, Thu, Fri, Sat], problem.Days);
        Assert.Equal(
            [("007", "Zoë", null), ("p2", "Ivo", "n1")], problem.Patients.Select(p => (p.Id, p.Name, p.Operator)));
        Assert.Equal(Location.At(45.01, 9.5), problem.Patients[0].Location);
        Assert.Equal(
            [(2, 30.0, 1, new Window(510, 660)), (1, 60, 2, null), (3, 45, 1, (Window?)null)],
            problem.Patients.SelectMany(p => p.Needs)
                .Select(need => (need.Visits, need.Minutes, need.Skill, need.Window)));
        Assert.Equal(
            [(420.0, new Window(450, 990), null), (240, (Window?)null, Location.At(45.03, 9.1))],
            problem.Operators.Select(op => (op.Capacity, op.Shift, op.Home)));
    }

    [Theory]
    [InlineData("utf-8", ";")]
    [InlineData("utf-16", "\t")]
    [InlineData("utf-16BE", ";")]
    [InlineData("windows-1252", ";")]
    public void A_file_as_people_save_it_gives_the_same_problem(string encoding, string separator)
    {
        string text = """
            Patients, week 12, north
            ;;;
             Patient ID ;NAME;Room;Latitude;Longitude;Visits per week;Duration (min);Level;Days;From;To;Nurse
            007; Zoë ;555;45,01;9,5;2;30 min;1;monday, wed;8:30 AM;11.00;

            007;;;;;1,0;1:00;2;;;;
            p2;Ivo;;45,02;9,25;3;;;weekdays;;;N1
            Total;;;;;6
            """.Replace(";", separator, StringComparison.Ordinal).ReplaceLineEndings("\r\n");
        Encoding page = CodePages.Find(encoding)!;

        Imported imported = Import([.. page.GetPreamble(), .. page.GetBytes(text)]);

        Assert.Equal(JsonOf(Import().Problem), JsonOf(imported.Problem));
        Assert.Contains(imported.Warnings, warning => warning.Contains("not used: \"Room\""));
        Assert.Equal(encoding == "windows-1252", imported.Warnings.Any(warning => warning.Contains("Windows-1252")));
    }

    [Fact]
    public void Another_script_s_code_page_is_read_only_when_it_is_named()
    {
        Encoding cyrillic = CodePages.Find("cp1251")!;
        byte[] file = cyrillic.GetBytes(Patients.Replace("Zoë", "Мария"));

        Assert.Contains("--encoding", Faults(() => Import(file)).Single().Message);
        Assert.Equal("Мария", Import(file, Settings with { Encoding = cyrillic }).Problem.Patients[0].Name);
    }

    [Theory]
    [InlineData("8:30 AM", "2:15 pm", 510, 855)]
    [InlineData("12 a.m.", "12pm", 0, 720)]
    [InlineData("8.30", "9.25", 510, 565)]
    [InlineData("8.3", "17", 510, 1020)]
    [InlineData("8h30", "09:00:00", 510, 540)]
    [InlineData("0830", "1200", 510, 720)]
    [InlineData("480", "600", 480, 600)]
    [InlineData("0.354166667", "noon", 510, 720)]
    [InlineData("22:00", "00:00", 1320, 1440)]
    [InlineData("", "11:00", 0, 660)]
    public void Clock_times_are_read_as_people_write_them(string from, string to, double opens, double closes) =>
        Assert.Equal(new Window(opens, closes), NeedOf("from,to", $"{from},{to}").Window);

    [Theory]
    [InlineData("Mon-Wed", "Mon Tue Wed")]
    [InlineData("Mon-Wed-Fri", "Mon Wed Fri")]
    [InlineData("sat to mon", "Mon Sat Sun")]
    [InlineData("Tues & Thurs.", "Tue Thu")]
    [InlineData("Mo–Tu; Fridays", "Mon Tue Fri")]
    public void Days_are_read_as_people_write_them(string text, string days) =>
        Assert.Equal(days, string.Join(' ', NeedOf("days", text).Days!));

    [Theory]
    [InlineData("Duration (h)", "1.5", 90)]
    [InlineData("minutes", "1h30", 90)]
    [InlineData("minutes", "0:45", 45)]
    public void Lengths_follow_the_unit_of_their_cell_or_heading(string heading, string text, double minutes) =>
        Assert.Equal(minutes, NeedOf(heading, text).Minutes);

    [Theory]
    [InlineData("from", "8.5", "08:50 or 08:30")]
    [InlineData("from", "600", "06:00 or 10:00")]
    [InlineData("minutes", "1.200", "thousands")]
    [InlineData("minutes", "45:00", "hours or minutes")]
    [InlineData("minutes", "-5", "Must be from 0")]
    [InlineData("days", "T", "either of two days")]
    [InlineData("days", "1-5", "is a number")]
    [InlineData("operator", "n3", "No operator has the id")]
    public void A_doubtful_value_is_refused_with_its_place_and_cause(string heading, string text, string cause)
    {
        InputFault fault = Faults(() => NeedOf(heading, text)).Single();

        Assert.Equal(("p.csv", $"row 3, column E ({heading})"), (fault.File, fault.Path));
        Assert.Contains(cause, fault.Message);
    }

    [Theory]
    [InlineData("id,lat,lon,Visits (per month)\na,45,9,8", "no column for visits")]
    [InlineData("id,lat,lon,visits,minutes,Duration\na,45,9,1,30,40", "gives minutes too")]
    [InlineData("id,visits,lat,lon\na,1,45,46,9,19", "more cells than the header")]
    [InlineData("id,lat,lon,visits,name\na,45,9,1,\"Jo\nb,45,9,1,Al\n", "quote")]
    [InlineData("id,lat,lon,visits\na,45,9,1\na,46,9,1", "differs from that in row 2")]
    [InlineData("id,address,visits\na,1 High St,1", "no map in which to find the address")]
    [InlineData("id,name,visits\na,Eva,1", "coordinates are missing")]
    [InlineData("id,lat,lon,visits\n1.23457E+11,45,9,1", "lost its digits")]
    [InlineData("", "empty")]
    public void A_table_that_could_be_misread_is_refused(string text, string cause) =>
        Assert.Contains(cause, Faults(() => Import(text)).Single().Message);

    [Fact]
    public void All_faults_of_both_files_come_at_once()
    {
        IReadOnlyList<InputFault> faults =
            Faults(() =>
                Import(Patients.Replace("08:30", "12:00").Replace(",3,", ",x,"), Operators.Replace("n2", "n1")));

        Assert.Equal(
            [("o.csv", 3, 1), ("p.csv", 2, 10), ("p.csv", 4, 5)], faults.Select(f => (f.File, f.Line, f.Column)));
    }

    [Theory]
    [InlineData("2026-03-02")]
    [InlineData("2026/3/2 08:00")]
    [InlineData("02.03.2026")]
    [InlineData("2-Mar-26")]
    [InlineData("\"Monday, March 2nd, 2026\"")]
    [InlineData("20260302")]
    [InlineData("46083")]
    public void Legs_add_up_to_a_tour_however_its_date_is_spelt(string date)
    {
        CompletedTour tour = History($"{date},N1,7,45,9,10\n{date},n1,gone,45.1,9,5.5\n{date},n1,,,,12").Single();

        Assert.Equal(("n1-2026-03-02", "n1", new DateOnly(2026, 3, 2), 27.5),
            (tour.Id, tour.Operator, tour.Date!.Value, tour.TravelMinutes));
        Assert.Equal(["007", "gone"], tour.Stops.Select(stop => stop.Patient));
    }

    [Fact]
    public void The_order_of_day_and_month_comes_from_another_date_or_the_user()
    {
        const string second = "03/02/2026,n1,a,,,1\n03/02/2026,n1,,,,1\n";

        Assert.Contains("--dates", Faults(() => History(second))[0].Message);
        Assert.Equal(2, History(second, DateOrder.Dmy)[0].Date!.Value.Month);
        Assert.Equal(3, History(second + second.Replace("/02/", "/13/"))[0].Date!.Value.Month);
    }

    [Fact]
    public void A_tour_with_no_way_back_is_left_out_with_a_warning()
    {
        var (tours, warnings) = SheetImport.ReadHistory(File(Legs + "2026-03-02,n1,a,,,9"), null, Settings);

        Assert.Empty(tours);
        Assert.Contains("row 2", warnings.Single());
    }

    [Fact]
    public void Over_a_district_a_table_changes_only_what_it_has_columns_for()
    {
        var over = new SheetSettings { Basis = Import().Problem };

        Patient changed = SheetImport.Read([File("id,visits\np2,1")], over).Problem.Patients[0];

        Assert.Equal(("Ivo", "n1", 45.02, 1), (changed.Name, changed.Operator, changed.Location.Lat, changed.Visits));
        Assert.Contains(
            "leading zeros", Faults(() => SheetImport.Read([File("id,lat,lon,visits\n7,45,9,1")], over))[0].Message);
    }

    private static Need NeedOf(string headings, string cells) =>
        Import($"id,lat,lon,visits,{headings}\n\na,45,9,1,{cells}").Problem.Patients[0].Needs[0];

    private static IReadOnlyList<CompletedTour> History(string rows, DateOrder? order = null) =>
        SheetImport.ReadHistory(File(Legs + rows), Import().Problem, new SheetSettings { Dates = order }).Tours;
}

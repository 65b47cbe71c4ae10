using Hhc.Exchange.Sheets;
using Hhc.Planning.Validation;
using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

/// <summary>Orders and rotas as agencies write them, for the four weeks from Monday 1 March 2027.</summary>
public sealed class DatedSheetTests
{
    private const string Team = "id,capacity,days,from,to\nn1,480,Mon-Sun,07:00,22:00";
    private const string Eva = "id,lat,lon,visits\neva,45,9,1";

    private static readonly SheetSettings March = Settings with
    {
        Horizon = new() { Starts = new(2027, 3, 1), Weeks = 4 },
        Today = new(2027, 3, 1),
    };

    [Theory]
    [InlineData("fortnightly|every other week|every 2 weeks|EOW|q2w|once a fortnight|alternate weeks", 2)]
    [InlineData("14-tägig|alle 2 Wochen|ogni 15 giorni|quincenal|une semaine sur deux|twice a month|2x/month", 2)]
    [InlineData("every three weeks|every 3rd week|ogni tre settimane|every 21 days", 3)]
    [InlineData("monthly|once a month|every 4 weeks|mensile|1x/month", 4)]
    public void A_frequency_of_some_weeks_is_read(string texts, int weeks) => Assert.All(texts.Split('|'), text =>
        Assert.Equal($"1 every {weeks}", Needs(Client("Frequency", text))));

    [Theory]
    [InlineData("Frequency", "every other Tuesday", "1 Tue every 2")]
    [InlineData("Frequency", "2x/week, alternate weeks", "2 every 2")]
    [InlineData("Frequency;Mon;Thu", "fortnightly;;x", "1 Thu every 2")]
    [InlineData("Frequency;First visit by", "one-off;4 March 2027", "1 once by 03-04")]
    [InlineData("Frequency;Start date", "2w3, 1w4;2027-03-01", "2 03-01 to 03-21|1 03-22 to 04-18")]
    [InlineData("Frequency;SOC", "SN 3W1 0W1 1W2;2027-03-01", "3 03-01 to 03-07|1 03-15 to 03-28")]
    [InlineData("Frequency;SOC", "2x/week for 1 week, then 1wk2;2027-03-01", "2 03-01 to 03-07|1 03-08 to 03-21")]
    [InlineData("Frequency;Start date", "2w2;2027-03-05", "2 Fri Sat Sun 03-05 to 03-07|2 03-08 to 03-14")]
    [InlineData("Frequency;Start date", "1w1;2027-03-07", "1 03-08 to 03-14")]
    [InlineData("Frequency;Starts;Ends;Last date", "2w1 1w9 1w1;2027-03-01;2027-03-17;",
        "2 03-01 to 03-07|1 03-08 to 03-17")]
    [InlineData("Visits;Time", "2;8:00-10:00 or 17:00-19:00", "2 08:00-10:00 17:00-19:00")]
    [InlineData("Visits;Time windows", "2;morning, evening", "2 07:00-11:00 17:00-20:00")]
    public void A_row_gives_these_needs(string headings, string cells, string needs) =>
        Assert.Equal(needs, Needs(Client(headings, cells)));

    [Theory]
    [InlineData("Visits;Start date", "1;03/04/2027", "E", "day or the month first")]
    [InlineData("Visits;Start date;End date", "1;2027-03-09;2027-03-02", "F", "before it starts")]
    [InlineData("Visits;End date", "1;soon", "E", "not a date")]
    [InlineData("Frequency;Every weeks", "fortnightly;3", "E", "Does not agree")]
    [InlineData("Visits;Once", "2;yes", "D", "one visit in all")]
    [InlineData("Frequency;Time", "3w3;08:00, 18:00", "D", "one time of day")]
    [InlineData("Visits;From;Windows", "1;09:00;8:00-9:00 or 17:00-18:00", "F", "twice")]
    public void What_could_change_care_is_queried_at_its_cell(
        string headings, string cells, string column, string cause)
    {
        InputFault fault = Faults(() => Client(headings, cells)).Single();

        Assert.StartsWith($"row 2, column {column}", fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Fact]
    public void A_date_of_all_rows_is_the_patient_s_and_any_other_is_its_row_s()
    {
        Imported read = Read("id,lat,lon,visits,From,To,Priority\n"
            + "eva,45,9,7,2027-03-03,2027-03-14,urgent\neva,,,1,2027-03-03,ongoing,low");

        Patient eva = read.Problem.Patients.Single();
        Assert.Equal((new DateOnly(2027, 3, 3), null, 1), (eva.Starts, eva.Ends, eva.Priority));
        Assert.Equal("7 to 03-14|1", Needs(read));
        Assert.Equal([7, 1], eva.Needs.Select(need => need.Priority));
        Assert.Equal(new DateOnly(2027, 3, 28), read.Problem.Horizon!.Ends);
        Assert.Equal(Objective.Fair, read.Problem.Policy.Objective);
    }

    [Theory]
    [InlineData("Visits;Discharged", "1;2027-03-12")]
    [InlineData("Visits;Status;Discharge date", "1;Discharged;2027-03-12")]
    public void A_discharge_that_is_still_to_come_takes_no_care_before_it(string headings, string cells) =>
        Assert.Equal(new DateOnly(2027, 3, 12), Client(headings, cells).Problem.Patients.Single().Ends);

    [Fact]
    public void The_steps_of_an_order_never_share_a_day_and_no_later_upload_begins_it_again()
    {
        const string order = "id,lat,lon,frequency\neva,45,9,7w1 5w2";
        Imported first = Read(order);
        Problem later = first.Problem with { Horizon = new() { Weeks = 4 } };

        Imported again = SheetImport.Read([File(order)], new() { Basis = later, Today = new(2027, 5, 3) });
        Imported open = SheetImport.Read([File("id,visits\neva,2")], new() { Basis = later });

        Assert.Contains("count from 2027-03-01", Assert.Single(first.Warnings));
        Assert.Equal(1, first.Problem.Patients[0].VisitsPerDay);
        Assert.Equal(["n1.step1", "n1.step2"], first.Problem.Patients[0].Needs.Select(need => need.Id));
        Assert.Equal(first.Problem.Patients[0].Needs, again.Problem.Patients[0].Needs);
        Assert.Equal("2", Needs(open));
    }

    [Fact]
    public void Rows_with_ids_may_be_sorted_and_keep_what_the_table_has_no_column_for()
    {
        Problem district = Read("id,lat,lon,visits,needId,ends,carers,notes\n"
            + "eva,45,9,2,wash,,2,Dog\neva,,,1,wound,2027-03-14,1,Key under the pot").Problem;

        Patient eva = SheetImport
            .Read([File("id,visits,needId\neva,3,wound\neva,1,new\neva,2,wash")], new() { Basis = district })
            .Problem.Patients[0];

        Assert.Equal(
            ["wound 3 2027-03-14 ", "new 1  ", "wash 2  ", "wash.carer2 2  2"],
            eva.Needs.Select(need => $"{need.Id} {need.Visits} {need.Ends:O} {need.With}"));
        Assert.Equal("Dog; Key under the pot", eva.Notes);
    }

    [Theory]
    [InlineData("Mon;Tue;Thu;Fri", "7:00-14:00;7:00-14:00;7:00-14:00, 18:00-21:00;day off",
        "Mon Tue Thu 07:00-14:00|Thu 18:00-21:00")]
    [InlineData("Mon;Sat", "7-14;7-13 (alternate weeks from 2027-03-06)",
        "Mon 07:00-14:00|Sat 07:00-13:00 every 2 03-06")]
    [InlineData("Rota starts;Fri;Sat", "2027-03-01;22:00-06:00 week A;7-13 (wk 2)",
        "Sat 07:00-13:00 every 2 03-08|Fri 22:00-30:00 every 2 03-01")]
    [InlineData("Rota starts;From;To;Mon;Sun", "2027-03-08;08:00;12:00;x;alt",
        "Mon 08:00-12:00|Sun 08:00-12:00 every 2 03-08")]
    [InlineData("Week;Rota starts;Mon;Sat", "A;2027-02-22;7-14;\nn1;B;;off;8-12",
        "Mon 07:00-14:00 every 2 02-22|Sat 08:00-12:00 every 2 03-01")]
    [InlineData("Days;Shift;End date", "Mon;7-14;2027-03-10\nn1;Sat;8-12;", "Mon 07:00-14:00 to 03-10|Sat 08:00-12:00")]
    public void A_rota_gives_these_shifts(string headings, string cells, string shifts) => Assert.Equal(
        shifts,
        string.Join('|', Carer(headings, cells).Problem.Operators.Single().Shifts!.Select(shift =>
            Spelt(shift.Days, [shift.Hours], shift.EveryWeeks, shift.Starts, shift.Ends))));

    [Fact]
    public void The_day_that_someone_was_hired_does_not_say_which_weekends_are_theirs() => Assert.Contains(
        "Which weeks", Faults(() => Carer("Start date;Sat", "2020-01-01;7-13 alternate weeks")).Single().Message);

    [Fact]
    public void Without_a_horizon_a_rota_s_first_week_is_worked_with_a_warning()
    {
        Imported read = Import(Eva, "Staff ID;Mon;Sat;Sun\nn1;7-14;8-12 week A;8-12 week B");

        Assert.Equal([Weekday.Mon, Weekday.Sat], read.Problem.Days);
        Assert.Equal(2, read.Warnings.Count(warning => warning.Contains("this plan has no dates")));
    }

    [Theory]
    [InlineData("Contracted hours", "37,5", 2250, 450)]
    [InlineData("Hours per week;Days", "18:00;Mon-Wed", 1080, 360)]
    [InlineData("Wochenstunden;Von;Bis", "20;8:00;16:00", 1200, 480)]
    [InlineData("Contracted hours;Hours per day", "0;8", null, 480)]
    public void Weekly_hours_limit_the_week(string headings, string cells, int? week, double day)
    {
        Operator op = Import(Eva, $"Staff ID;{headings}\nn1;{cells}").Problem.Operators.Single();

        Assert.Equal(((double?)week, day), (op.WeeklyCapacity, op.Capacity));
    }

    [Fact]
    public void Rest_transport_and_a_phone_are_read_and_a_table_without_hours_keeps_the_rota()
    {
        Problem district = Carer("Mon;Tue;Rest;Transport;Mobile", "7-14;14-21;11;Bicycle;555 0100").Problem;

        Operator op = SheetImport.Read([File("Staff ID,Hours per week\nn1,12")], new() { Basis = district })
            .Problem.Operators.Single();

        Assert.Equal((660, TravelMode.Bike, "555 0100", 720), (op.MinRest, op.Mode, op.Phone, op.WeeklyCapacity));
        Assert.Equal(district.Operators[0].Shifts, op.Shifts);
    }

    [Fact]
    public void An_address_is_left_to_a_map_and_a_new_one_never_keeps_the_old_location()
    {
        static Problem Locate(Problem problem) => problem with
        {
            Patients = [.. problem.Patients.Select(one => one with { Location = Location.At(45, 9) })],
        };
        const string headings = "Client ID;Via;Civico;CAP;Comune;Visits\n";
        Problem district = SheetImport.Read(
            [File(headings + "c1;Via Roma;12;20100;Milano;2"), File(Team)], March with { Locate = Locate }).Problem;
        Imported Send(string row) => SheetImport.Read([File(headings + row)], new() { Basis = district });

        Assert.Equal("Via Roma 12, 20100, Milano", district.Patients[0].Address);
        Assert.Equal(Location.At(45, 9), Send("c1;via Roma;12;20100;Milano;3").Problem.Patients[0].Location);
        Assert.Contains("no map", Faults(() => Send("c1;Via Po;1;20100;Milano;2")).Single().Message);
    }

    [Fact]
    public void The_manual_s_orders_and_rota_are_read_as_the_manual_says()
    {
        Imported read = Read(Desk.CodeIn("spreadsheets.md", "csv", 1), Desk.CodeIn("spreadsheets.md", "csv", 2));

        Assert.Empty(read.Warnings);
        Assert.Equal("2 03-01 to 03-21 by 03-02|1 03-22 to 04-18", Needs(read));
        Assert.Equal([3, 1, 1], read.Problem.Operators[0].Shifts!.Select(shift => shift.Days!.Count));
    }

    private static Imported Read(string clients, string staff = Team) =>
        SheetImport.Read([File(clients), File(staff, "o.csv")], March);

    private static Imported Client(string headings, string cells) =>
        Read($"Client;lat;lon;{headings}\nEva;45;9;{cells}");

    private static Imported Carer(string headings, string cells) => Read(Eva, $"Staff ID;{headings}\nn1;{cells}");

    private static string Needs(Imported read) => string.Join('|', read.Problem.Patients[0].Needs.Select(need =>
        ($"{need.Visits} {Spelt(need.Days, need.AllWindows, need.EveryWeeks, need.Starts, need.Ends)}".TrimEnd()
            + (need.Once ? " once" : "") + (need.FirstBy is null ? "" : $" by {need.FirstBy:MM-dd}"))));

    private static string Spelt(
        IEnumerable<Weekday>? days, IEnumerable<Window> hours, int every, DateOnly? starts, DateOnly? ends) =>
        string.Join(' ', (days ?? []).Select(day => $"{day}")
            .Concat(hours.Select(span => $"{Wording.Clock(span.From)}-{Wording.Clock(span.To)}"))
            .Concat([every > 1 ? $"every {every}" : "", $"{starts:MM-dd}", ends is null ? "" : $"to {ends:MM-dd}"])
            .Where(part => part.Length > 0));
}

using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Files;
using Hhc.Planning.Validation;
using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

/// <summary>Client lists and rotas as agencies write them. Each is read right, or queried at its cell.</summary>
public sealed class AgencySheetTests
{
    private const string Week = "Mon Tue Wed Thu Fri Sat Sun";
    private const string Team =
        "id,name,capacity,days,from,to\nn1,Ada,480,Mon-Sun,07:00,22:00\nn2,Ben,480,Mon-Sun,07:00,22:00";

    [Theory]
    [InlineData("Visits;Day;Start time;End time", "1;Tue;10:00;12:30", "1 x 150 Tue 10:00-10:00")]
    [InlineData("Visits;Start;End;Duration", "2;9:00;9:30;30", "2 x 30 09:00-09:00")]
    [InlineData("Visits;Start;End;Duration", "2;9:00;11:00;30", "2 x 30 09:00-11:00")]
    [InlineData("Visits;From;To;Duration", "2;9:00;9:30;30", "2 x 30 09:00-09:30")]
    [InlineData("Visits;Time", "2;8.15 - 8.45", "2 x 30 08:15-08:15")]
    [InlineData("Visits;Time", "2;8am to 9:30 a.m.", "2 x 90 08:00-08:00")]
    [InlineData("Visits;Start time;Length", "2;5:15 PM;1 hr", "2 x 60 17:15-17:15")]
    [InlineData("Visits;Start;End", "1;23:30;00:15", "1 x 45 23:30-23:30")]
    [InlineData("Visits;From;To", "1;23:00;01:00", "1 x 45 23:00-25:00")]
    [InlineData("Visits;From;To", "1;8:00;5:00 PM", "1 x 45 08:00-17:00")]
    [InlineData("Visits;Time window", "1;9:00-11:00", "1 x 45 09:00-11:00")]
    [InlineData("Visits;Start;End", "2;2020-03-01;", "2 x 45")]
    [InlineData("Visits;Duration (hrs)", "1;0,75", "1 x 45")]
    [InlineData("Visits;Duration", "1;3 min", "1 x 3")]
    [InlineData("Visits;Mon;Tue;Wed;Thu;Fri", "2;;✓;✓;;", "2 x 45 Tue Wed")]
    [InlineData("S;M;T;W;T;F;S", "Y;N;N;N;Y;N;Y", "3 x 45 Thu Sat Sun")]
    [InlineData("L;M;M;G;V", "x;;x;;", "2 x 45 Mon Wed")]
    [InlineData("L;M;X;J;V;S;D", ";x;;;;;x", "2 x 45 Tue Sun")]
    [InlineData("Mo;Di;Mi;Do;Fr", "0;1;0;1;0", "2 x 45 Tue Thu")]
    [InlineData(
        "Mon 2/3;Tue 3/3;Wed 4/3",
        "8:00-8:30;9:00-10:00;8:00-8:30",
        "2 x 30 Mon Wed 08:00-08:00|1 x 60 Tue 09:00-09:00")]
    [InlineData("Mon;Tue;Wed", "Ada;ben;Ada", "2 x 45 Mon Wed n1|1 x 45 Tue n2")]
    [InlineData("Mon;Tue", "30 min;1h", "1 x 30 Mon|1 x 60 Tue")]
    [InlineData("Days;AM;Lunch;Tea;Bed", "Sat/Sun;30;;15;", "2 x 30 Sat Sun 07:00-11:00|2 x 15 Sat Sun 16:00-18:30")]
    [InlineData("Days;Times", "Mon-Wed;08:00, 18:00", "3 x 45 Mon Tue Wed 08:00-08:00|3 x 45 Mon Tue Wed 18:00-18:00")]
    [InlineData("Frequency;Days", "BID;Mon, Tue", "2 x 45 Mon Tue 07:00-11:00|2 x 45 Mon Tue 17:00-20:00")]
    [InlineData("Visits;Calls per day", "14;2", "7 x 45 07:00-11:00|7 x 45 17:00-20:00")]
    [InlineData("Frequency;Days", "daily;weekdays", "5 x 45 Mon Tue Wed Thu Fri")]
    [InlineData("Visits;Frequency", "3;Weekly", "3 x 45")]
    [InlineData("Visits;Staff", "3;2", "3 x 45|3 x 45 joins")]
    [InlineData("Visits;Double up", "3;Yes", "3 x 45|3 x 45 joins")]
    public void A_row_gives_these_needs(string headings, string cells, string needs) =>
        Assert.Equal(needs, Needs(Client(headings, cells).Problem.Patients.Single()));

    [Theory]
    [InlineData("2x/week|2 x weekly|twice a week|2/wk|2/7|BIW|2w9|2 volte a settimana|bisettimanale", 2, 1)]
    [InlineData("3x wöchentlich|3 mal pro Woche|3 fois par semaine|tres veces por semana|3 days a week|MWF|3x", 3, 1)]
    [InlineData("weekly|once a week|hebdomadaire|1x/sem", 1, 1)]
    [InlineData("Daily|once daily|QD|täglich|tutti i giorni|tous les jours|7j/7|diario|1x/day", 7, 1)]
    [InlineData("BID|b.i.d.|twice daily|2x tgl.|2/j|2 volte al giorno|2 veces al día|2 x day", 7, 2)]
    [InlineData("TDS|3 times a day", 7, 3)]
    [InlineData("QDS|4x daily", 7, 4)]
    public void Frequencies_are_read(string texts, int days, int perDay) => Assert.All(texts.Split('|'), text =>
    {
        Patient patient = Client("Frequency", text).Problem.Patients.Single();
        Assert.Equal(Enumerable.Repeat(days, perDay), patient.Needs.Select(need => need.Visits));
        Assert.Equal(perDay, patient.VisitsPerDay);
    });

    [Theory]
    [InlineData("biweekly|2 weekly|twice a fortnight|3 times a month|1m2|every other day|PRN|2w3 + 1 PRN")]
    public void A_frequency_that_does_not_say_which_weeks_is_refused(string texts) =>
        Assert.All(texts.Split('|'), text =>
            Assert.Contains("which weeks", Faults(() => Client("Frequency", text)).Single().Message));

    [Theory]
    [InlineData("Days", "T/Th|TTh|Tu Th|TR|mar, gio|Di + Do|mardi et jeudi|martes y jueves", "Tue Thu")]
    [InlineData("Days", "M/T/W|MTW|Mo-Mi|dal lunedì al mercoledì", "Mon Tue Wed")]
    [InlineData("Days", "du lundi au mercredi|L-X|de lunes a miércoles", "Mon Tue Wed")]
    [InlineData("Days", "MTWTF|M-F|L-V|lun-ven|Montag bis Freitag|LMXJV", "Mon Tue Wed Thu Fri")]
    [InlineData("Days", "S/S|Sa/So|sab e dom|week-end", "Sat Sun")]
    [InlineData("Tage", "Di", "Tue")]
    [InlineData("Jours", "Di", "Sun")]
    [InlineData("Días", "Do", "Sun")]
    public void Days_are_read_in_five_languages(string heading, string texts, string days) =>
        Assert.All(texts.Split('|'), text =>
            Assert.Equal(days, string.Join(' ', Client(heading, text).Problem.Patients[0].Needs[0].Days!)));

    [Theory]
    [InlineData("Visits;Duration", "2;1.25", "E", "may be hours")]
    [InlineData("Visits;Minutes", "2;2", "E", "may be hours")]
    [InlineData("Visits;Duration (h)", "2;45", "E", "45 hours")]
    [InlineData("Visits;Duration (h)", "2;1.30", "E", "hours and minutes")]
    [InlineData("Visits;From;To", "1;4:30;6:00 PM", "E", "04:30 or 16:30")]
    [InlineData("Visits;From;To", "1;2:00;4:00", "E", "02:00 or 14:00")]
    [InlineData("Visits;From;To", "1;11:00;1:00", "F", "write 13:00")]
    [InlineData("Visits;Time", "1;3", "E", "03:00 or 15:00")]
    [InlineData("Visits;Start;End;Duration", "1;9:00;9:30;60", "F", "Make them agree")]
    [InlineData("Visits;Start;End", "1;8:00;18:00", "F", "600 minutes")]
    [InlineData("Visits;Mon;Tue", "3;x;x", "D", "2 ticked days")]
    [InlineData("Mon;Tue", "✓;x", "E", "yes or no")]
    [InlineData("Mon;Tue", "2;", "D", "a count")]
    [InlineData("Days;Mon;Tue", "Fri;x;", "D", "ticked")]
    [InlineData("Visits;Duration", "2;15:00", "E", "15 hours")]
    [InlineData("Visits;Hours per week", "2;3", "E", "how long each visit lasts")]
    [InlineData("Days", "x", "D", "not a day")]
    [InlineData("Days", "Di", "D", "either of two days")]
    [InlineData("Days", "L-M-V", "D", "either of two days")]
    [InlineData("Frequency;From", "BID;08:00", "D", "each call a row")]
    [InlineData("Frequency", "3 giorni", "D", "not a whole number of visits")]
    [InlineData("Visits;Frequency", "2;daily", "E", "Does not agree")]
    [InlineData("Visits;Frequency", "3;once", "E", "Does not agree")]
    [InlineData("Visits;Status", "1;see notes", "E", "Write active")]
    [InlineData("Visits;Notes", "1;DECEASED", "E", "under a heading status")]
    [InlineData("Visits;End date", "1;03/02/2026", "E", "has passed")]
    public void What_could_change_care_is_queried_at_its_cell(
        string headings, string cells, string column, string cause)
    {
        InputFault fault = Faults(() => Client(headings, cells)).Single();

        Assert.StartsWith($"row 2, column {column}", fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Theory]
    [InlineData("Visits;End date", "1;2027-05-01", "still counts after")]
    [InlineData("Visits;Start date", "1;1 maggio 2027", "counts from now")]
    [InlineData("Visits;Status;End date", "1;Active;2026-01-01", "the row is active")]
    [InlineData("Visits;Notes", "1;Husband died in May", "mentions a death")]
    [InlineData("Frequency", "2w9", "after their last week")]
    [InlineData("Frequency", "1w2 3w2 1w4", "every week has 3 visits")]
    [InlineData("Visits;Frequency", "1;fortnightly", "planned in every week")]
    [InlineData("Frequency", "once", "planned in every week")]
    [InlineData("Visits;First visit by", "1;2027-03-04", "not kept to")]
    [InlineData("Visits;Priority", "1;1", "9 is taken for the most urgent")]
    [InlineData("Visits;Priority", "1;P1", "is not used")]
    public void What_is_planned_all_the_same_is_warned_of(string headings, string cells, string warning)
    {
        Imported imported = Client(headings, cells);

        Assert.Single(imported.Problem.Patients);
        Assert.Contains(imported.Warnings, one => one.Contains("row 2") && one.Contains(warning));
    }

    [Theory]
    [InlineData(
        "Codice fiscale;Cognome;Nome;Latitudine;Longitudine;Accessi settimanali;Durata (ore);Giorni;Stato\n"
            + "X1;Neri;Eva;45,1;9,2;2;1,5;lun, gio;In carico\nX2;Blu;Ugo;45,2;9,2;1;1;;Deceduto",
        "Matricola;Nominativo;Ore giornaliere;Giorni;Dalle;Alle\nS1;Ada;7,5;lun-ven;7.30;15.00")]
    [InlineData(
        "Kundennr.;Name;Vorname;Breitengrad;Längengrad;Einsätze pro Woche;Dauer in Min.;Wochentage;Status\n"
            + "X1;Neri;Eva;45,1;9,2;2;90;Mo, Do;aktiv\nX2;Blu;Ugo;45,2;9,2;1;60;;verstorben",
        "Personalnummer;Name;Stunden pro Tag;Arbeitstage;Arbeitszeit\nS1;Ada;7,5;Mo-Fr;7:30 - 15 Uhr")]
    [InlineData(
        "N° dossier;Nom;Prénom;Latitude;Longitude;Fréquence;Durée;Jours;Statut\n"
            + "X1;Neri;Eva;45,1;9,2;2 fois/semaine;1h30;lundi et jeudi;Actif\nX2;Blu;Ugo;45,2;9,2;1;1h;;Décédé",
        "Matricule;Nom;Jours travaillés;Heure de début;Heure de fin\nS1;Ada;du lundi au vendredi;7h30;15h")]
    [InlineData(
        "Nº expediente;Nombre;Apellidos;Latitud;Longitud;Duración (min);L;M;X;J;V;Estado\n"
            + "X1;Eva;Neri;45,1;9,2;90;x;;;x;;Activo\nX2;Ugo;Blu;45,2;9,2;60;x;;;;;Fallecido",
        "Código;Auxiliar;Horas diarias;Días;Horario\nS1;Ada;7,5;L-V;de 7:30 a 15:00")]
    [InlineData(
        "NHS No,First Name,Surname,Coordinates,Call length,Call days,Deceased\n"
            + "X1,Eva,Neri,\"45.1, 9.2\",1:30,M/Th,No\nX2,Ugo,Blu,\"45.2, 9.2\",30,F,Yes",
        "Staff ID,Name,Mon,Tue,Wed,Thu,Fri,Sat,Status\n"
            + "S1,Ada,7:30-15:00,7:30-15:00,7:30-15:00,7:30-15:00,7:30-3pm,OFF,\n"
            + "S2,Ben,x,,,,,,Left")]
    public void The_same_agency_in_each_language_is_the_same_problem(string clients, string staff)
    {
        Imported imported = Read(clients, staff);

        (Patient patient, Operator op) = (imported.Problem.Patients.Single(), imported.Problem.Operators.Single());
        Assert.Equal(("X1", "Eva Neri", Location.At(45.1, 9.2)), (patient.Id, patient.Name, patient.Location));
        Assert.Equal("2 x 90 Mon Thu", Needs(patient));
        Assert.Equal(
            ("S1", "Ada", 450, new Window(450, 900), 5), (op.Id, op.Name, op.Capacity, op.Shift, op.Days!.Count));
        Assert.Contains(imported.Warnings, warning => warning.Contains("\"X2\" is not planned"));
        Assert.DoesNotContain(imported.Warnings, warning => warning.Contains("not used"));
    }

    [Theory]
    [InlineData("capacity;from;to", "480;22:00;06:00", 1320, 1800)]
    [InlineData("capacity;Shift", "480;10 PM - 6 AM", 1320, 1800)]
    [InlineData("capacity;from;to", "480;5:30;13:30", 330, 810)]
    [InlineData("capacity;from;to", "480;7:00;10:00 PM", 420, 1320)]
    public void A_shift_may_cross_midnight(string headings, string cells, double from, double to) =>
        Assert.Equal(new Window(from, to), Carer(headings, cells).Problem.Operators[0].Shift);

    [Fact]
    public void The_break_of_a_night_shift_is_after_midnight() => Assert.Equal(
        new Window(1560, 1620),
        Carer("capacity;from;to;break;breakFrom;breakTo", "420;22:00;6:00;30;2:00;3:00")
            .Problem.Operators[0].Break!.Window);

    [Theory]
    [InlineData("Capacity", "7,5", "B", "may be hours")]
    [InlineData("Capacity", "2250", "B", "more than a day")]
    [InlineData("Hours per day", "40", "B", "more than a day")]
    [InlineData("Capacity;Contracted hours", "480;about 30", "C", "not a number of hours")]
    [InlineData("Hours", "7,5", "B", "of a day or of a week")]
    [InlineData("Capacity;From;To", "480;9;5", "D", "write 17:00")]
    [InlineData("Capacity;From;To", "480;1:00;9:00 PM", "C", "01:00 or 13:00")]
    [InlineData("Capacity;Overtime", "480;1", "C", "may be hours")]
    [InlineData("Capacity;Mon;Tue", "480;8:00-14:00;7-11, 6-9", "D", "in their order")]
    [InlineData("Mon;Tue;Wed", "8:00-14:00;x;14:00-20:00", "C", "hours are not given")]
    public void An_operator_s_doubtful_hours_are_queried(string headings, string cells, string column, string cause)
    {
        InputFault fault = Faults(() => Carer(headings, cells)).Single();

        Assert.StartsWith($"row 2, column {column}", fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Fact]
    public void Staff_2_is_a_question_where_operators_are_numbered_and_Operator_2_is_a_pin()
    {
        const string numbered = "id,capacity\n1,400\n2,400";

        Assert.Contains(
            "how many carers", Faults(() => Read("id,lat,lon,visits,Staff\na,45,9,1,2", numbered))[0].Message);
        Assert.Equal("2", Read("id,lat,lon,visits,Operator\na,45,9,1,2", numbered).Problem.Patients[0].Operator);
        Assert.Equal("n2", Client("Visits;Staff", "1;Ben").Problem.Patients[0].Operator);
    }

    [Fact]
    public void Rows_share_a_day_only_where_they_must()
    {
        int PerDay(int visits, string days) => Read("id,lat,lon,visits,days,from,to\n"
            + $"a,45,9,{visits},{days},08:00,09:00\na,45,9,{visits},{days},19:00,20:00")
            .Problem.Patients[0].VisitsPerDay;

        Assert.Equal([1, 2, 2, 1], [PerDay(3, ""), PerDay(4, ""), PerDay(3, "Mon-Fri"), PerDay(1, "Sat-Sun")]);
        Assert.Contains("same row twice", Faults(() => Read("id,lat,lon,visits\na,45,9,7\na,45,9,7"))[0].Message);
    }

    [Fact]
    public void A_rota_with_a_row_for_each_visit_is_planned_as_it_is_written()
    {
        string[] visits = [.. Week.Split(' ').SelectMany(day => new[] { $"{day} 08:00 n1", $"{day} 18:30 n2" })];
        Problem problem = Read("Client,lat,lon,Duration,Day,Time,Carer\n"
            + string.Join('\n', visits.Select(visit => $"Eva Neri,45.01,9,30,{visit.Replace(' ', ',')}"))).Problem;

        Plan plan = Planner.Solve(problem, new PlanOptions { Iterations = 50, Threads = 1 });

        Assert.Equal(
            visits.Order(),
            plan.Tours.SelectMany(tour => tour.Stops, (tour, stop) =>
                $"{tour.Day} {Wording.Clock(stop.Start)} {tour.Operator}").Order());
    }

    [Fact]
    public void An_absence_with_no_last_date_is_warned_of_and_a_cancelled_one_is_left_out()
    {
        SheetFile away =
            File("Mitarbeiter;Von;Bis;Status\nAda;2. März 2027;;genehmigt\nBen;3.3.2027;5.3.2027;storniert");

        Imported imported = SheetImport.Read([away], new SheetSettings { Basis = Client("Visits", "1").Problem });

        Assert.Equal([new Absence { Operator = "n1", From = new(2027, 3, 2) }], imported.Problem.Absences);
        Assert.Contains("row 2, column C (Bis): there is no last date", imported.Warnings[0]);
    }

    [Fact]
    public void The_manual_s_sheet_is_read_as_the_manual_says()
    {
        Patient eva = Read(Desk.CodeIn("spreadsheets.md", "csv")).Problem.Patients.Single();

        Assert.Equal(("4001", 2), (eva.Id, eva.VisitsPerDay));
        Assert.Equal("2 x 30 Mon Wed 08:00-08:00|2 x 15 Mon Wed 18:00-18:00", Needs(eva));
    }

    internal static Imported Read(string clients, string staff = Team) =>
        SheetImport.Read([File(clients), File(staff, "o.csv")], Settings with { Today = new DateOnly(2026, 12, 1) });

    private static Imported Client(string headings, string cells) =>
        Read($"Client;lat;lon;{headings}\nEva;45;9;{cells}");

    private static Imported Carer(string headings, string cells) =>
        Read("id,lat,lon,visits\na,45,9,1", $"Staff ID;{headings}\nn1;{cells}");

    private static string Needs(Patient patient) => string.Join('|', patient.Needs.Select(need => string.Join(
        ' ',
        new[]
        {
            $"{need.Visits} x {need.Minutes}",
            need.Days is null ? null : string.Join(' ', need.Days),
            need.Window is var (from, to) ? $"{Wording.Clock(from)}-{Wording.Clock(to)}" : null,
            need.Operator,
            need.With is null ? null : "joins",
        }.OfType<string>())));
}

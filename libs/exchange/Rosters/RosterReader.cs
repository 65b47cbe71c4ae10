using System.Text;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;
using Hhc.Planning.Checking;
using Hhc.Planning.Travel;

namespace Hhc.Exchange.Rosters;

/// <summary>A plan from a roster, ours or a coordinator's. Whether it is lawful is for the checker to say.</summary>
internal sealed class RosterReader
{
    // A start is rounded to two decimals in a plan, and then to the minute in a roster. Together these two are
    // less than a minute, so a roster that is a whole minute short is caught.
    private const double MostEarlier = 0.505;
    private const double MostLater = 0.495 - 1e-6;

    private readonly Problem problem;
    private readonly TravelCorrection? correction;
    private readonly Dictionary<string, Patient> patients;
    private readonly Dictionary<string, Operator> operators;
    private readonly LegTimes legs;
    private readonly Dictionary<(string Patient, int Need), int> made = [];

    /// <param name="problem">A valid problem.</param>
    /// <param name="correction">What history adds to the legs, where the plan is to be judged by it.</param>
    public RosterReader(Problem problem, TravelCorrection? correction = null)
    {
        (this.problem, this.correction) = (problem, correction);
        patients = problem.Patients.ToDictionary(patient => patient.Id);
        operators = problem.Operators.ToDictionary(op => op.Id);
        legs = new LegTimes(problem.Travel);
    }

    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public (Plan Plan, IReadOnlyList<string> Warnings) Read(SheetFile file, Encoding? encoding)
    {
        var remarks = new Remarks();
        Table? table = new SheetSet([file], encoding, remarks).Require(Layouts.Roster, file.Name);
        List<Line> lines = table is null ? [] : ReadLines(table);
        remarks.StopAtFaults();

        HashSet<string> visited = [.. lines.Where(line => line.Operator is not null).Select(line => line.Patient)];
        var plan = new Plan
        {
            Tours =
            [
                .. lines.Where(line => line.Operator is not null).GroupBy(line => (line.Operator!, line.Day!.Value))
                    .Select(day => TourOf(day.Key.Item1, day.Key.Item2, [.. day])),
            ],
            Unassigned =
            [
                .. lines.Select(line => line.Patient).Except(visited)
                    .Select(id => new UnassignedPatient(id, "", "The roster gives no operator.")),
            ],
        };
        return (plan, remarks.Warnings);
    }

    private static Reading<Weekday> Day(Cell cell) =>
        cell.Kind == CellKind.Date
            ? (Weekday)(((int)DateOnly.Parse(cell.Text!, CultureInfo.InvariantCulture).DayOfWeek + 6) % 7)
            : DaysCell.Day(cell.Text!) is { } day ? day : $"{Quote(cell.Text!)} is not one day, such as Mon.";

    /// <summary>Whoever changes one of an id and the name beside it should learn which of them counts.</summary>
    private static string? Person(Table table, Row row, string key, KnownIds known, Func<string, bool> exists)
    {
        string? named = table.Text(row, key + "Name") is { } name ? known.Resolve(name) : null;
        string? id = table.Text(row, key) is { } text ? known.Resolve(text) : named;
        if (named is not null && named != id && exists(named))
        {
            table.Warn(
                row, $"the {key} is {Quote(id!)}, but the name beside it is that of {Quote(named)}. The id counts.");
        }

        return id;
    }

    private List<Line> ReadLines(Table table)
    {
        (KnownIds staff, KnownIds cared) = (KnownIds.Of(problem.Operators), KnownIds.Of(problem.Patients));
        List<Line> lines = [];
        foreach (Row row in table.Rows)
        {
            string? op = Person(table, row, "operator", staff, operators.ContainsKey);
            if (Person(table, row, "patient", cared, patients.ContainsKey) is not { } patient)
            {
                table.Require(row, "patient");
                continue;
            }

            if (op is not null)
            {
                table.Require(row, "day");
            }

            int? need = table.Whole(row, "need");
            if (need < 1)
            {
                table.Fail(row, "need", "A roster counts a patient's needs from 1.");
            }

            var line = new Line(op, table.Read(row, "day", Day), patient, table.Time(row, "start"), need - 1)
            {
                Skill = table.Whole(row, "skill"),
                Minutes = table.Minutes(row, "minutes", most: 0),
            };
            if (op is not null && line.Need is { } stated)
            {
                Tally(patient, stated);
                if (NeedOf(patient, stated)?.Minutes is { } minutes
                    && Math.Abs(minutes - (line.Minutes ?? minutes)) > 0.5)
                {
                    table.Warn(row, $"the visit is judged at the {Number(minutes)} minutes that the problem gives it.");
                }
            }

            lines.Add(line);
        }

        return lines;
    }

    private Need? NeedOf(string patient, int need) =>
        patients.GetValueOrDefault(patient)?.Needs.ElementAtOrDefault(need);

    private int Tally(string patient, int need)
    {
        made[(patient, need)] = made.GetValueOrDefault((patient, need)) + 1;
        return need;
    }

    /// <summary>The need that still lacks a visit and best fits what the row says.</summary>
    private int GuessNeed(Line line) => Tally(line.Patient, !patients.TryGetValue(line.Patient, out Patient? patient)
        ? 0
        : patient.Needs.Index().MaxBy(need => (
            made.GetValueOrDefault((line.Patient, need.Index)) < need.Item.Visits,
            need.Item.Skill == line.Skill,
            need.Item.Minutes == line.Minutes,
            need.Item.Days?.Contains(line.Day!.Value) != false,
            need.Item.Window is not var (from, to) || !(line.Start < from - 1 || line.Start > to + 1))).Index);

    /// <summary>
    /// Visits go in the order of their times or, where one has none, of their rows. Each starts as early as its time
    /// can stand for and the operator can be there; a time that cannot be kept stays, for the checker to name.
    /// </summary>
    private Tour TourOf(string id, Weekday day, List<Line> lines)
    {
        Operator? op = operators.GetValueOrDefault(id);
        (Location? here, double now) = op is null ? (null, 0) : (problem.BaseOf(op), op.Hours.From);
        double pace = correction?.Operators.GetValueOrDefault(id)?.PaceByDay[(int)day] ?? 1;
        List<Stop> stops = [];
        bool allTimed = lines.TrueForAll(line => line.Start is not null);
        foreach (Line line in lines.OrderBy(line => allTimed ? line.Start : 0))
        {
            int index = line.Need ?? GuessNeed(line);
            double start = line.Start ?? now;
            if (here is not null && NeedOf(line.Patient, index) is { } need)
            {
                Location there = patients[line.Patient].Location.OwnedBy(line.Patient);
                PatientCorrection? door = correction?.Patients.GetValueOrDefault(line.Patient);
                double leg = ((legs.Minutes(here, there) ?? 0) * pace * (door?.Slowdown ?? 1))
                    + (door?.MinutesByNeed.ElementAtOrDefault(index) ?? 0);
                double earliest = Math.Max(now + leg, need.Window?.From ?? 0);
                start = Math.Max(earliest, (line.Start ?? 0) - MostEarlier);
                if (line.Start is { } stated && (start > stated + MostLater || start > need.Window?.To + Audit.Slack))
                {
                    start = stated;
                }

                (here, now) = (there, start + need.Minutes);
            }

            stops.Add(new Stop(line.Patient, index, start));
        }

        return new Tour { Operator = id, Day = day, Stops = stops };
    }

    private sealed record Line(string? Operator, Weekday? Day, string Patient, double? Start, int? Need)
    {
        public int? Skill { get; init; }

        public double? Minutes { get; init; }
    }
}

using System.Text;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;

namespace Hhc.Exchange.Rosters;

/// <summary>One row of a roster. It has no operator for someone unassigned, and no patient for a break.</summary>
internal sealed record Line(string? Operator, Weekday? Day, string? Patient, double? Start, int? Need)
{
    public int? Skill { get; init; }

    public double? Minutes { get; init; }
}

/// <summary>A plan from a roster, ours or a coordinator's. Whether it is lawful is for the checker to say.</summary>
internal sealed class RosterReader
{
    private const string NoOperator = "The roster gives no operator.";

    private static readonly string[] BreakWords = ["break", "lunch", "lunchbreak", "mealbreak", "pause"];

    private readonly Problem problem;
    private readonly TravelCorrection? correction;
    private readonly Dictionary<string, Patient> patients;
    private readonly Dictionary<string, Operator> operators;

    /// <param name="problem">A valid problem.</param>
    /// <param name="correction">What history adds to the legs, where the plan is to be judged by it.</param>
    public RosterReader(Problem problem, TravelCorrection? correction = null)
    {
        (this.problem, this.correction) = (problem, correction);
        patients = problem.Patients.ToDictionary(patient => patient.Id);
        operators = problem.Operators.ToDictionary(op => op.Id);
    }

    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public (Plan Plan, IReadOnlyList<string> Warnings) Read(SheetFile file, Encoding? encoding)
    {
        var remarks = new Remarks();
        Table? table = new SheetSet([file], encoding, remarks).Require(Layouts.Roster, file.Name);
        List<Line> lines = table is null ? [] : ReadLines(table);
        remarks.StopAtFaults();

        List<Line> worked =
            new NeedGuesser(patients, operators).Complete(lines.FindAll(one => one.Operator is not null));
        var plan = new Plan
        {
            Tours = new RosterClock(problem, correction).Time(worked),
            Unassigned =
            [
                .. lines.Select(line => line.Patient).Except(worked.Select(line => line.Patient)).OfType<string>()
                    .Select(id => new UnassignedPatient(id, "", NoOperator)),
            ],
        };
        return (plan with { Missed = MissedIn(lines, plan.Unassigned) }, remarks.Warnings);
    }

    private static Reading<Weekday> Day(Cell cell, DaysCell days) =>
        cell.Kind == CellKind.Date
            ? (Weekday)(((int)DateOnly.Parse(cell.Text!, CultureInfo.InvariantCulture).DayOfWeek + 6) % 7)
            : days.Read(cell.Text!).Value is [var day] ? day : $"{Quote(cell.Text!)} is not one day, such as Mon.";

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
        var days = new DaysCell(table.Rows.Select(row => table.At(row, "day").Text), table.Header.Word("day"));
        Weekday? DayOf(Row row) => table.Read(row, "day", cell => Day(cell, days));
        List<Line> lines = [];
        foreach (Row row in table.Rows)
        {
            string? op = Person(table, row, "operator", staff, operators.ContainsKey);
            string? patient = Person(table, row, "patient", cared, patients.ContainsKey);
            if (op is not null && IsBreak(table, row, patient))
            {
                table.Require(row, "day");
                lines.Add(new Line(op, DayOf(row), null, table.Time(row, "start"), null));
                continue;
            }

            if (patient is null)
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

            var line = new Line(op, DayOf(row), patient, table.Time(row, "start"), need - 1)
            {
                Skill = table.Whole(row, "skill"),
                Minutes = table.Minutes(row, "minutes", most: 0),
            };
            if (op is not null && line.Need is { } stated && NeedOf(patient, stated)?.Minutes is { } minutes
                && Math.Abs(minutes - (line.Minutes ?? minutes)) > 0.5)
            {
                table.Warn(row, $"the visit is judged at the {Number(minutes)} minutes that the problem gives it.");
            }

            lines.Add(line);
        }

        return lines;
    }

    /// <summary>
    /// Where patients may be served in part, a row with no operator is one missed visit if its need is clear. Otherwise
    /// it stands for the patient's whole week.
    /// </summary>
    private IReadOnlyList<MissedVisit> MissedIn(List<Line> lines, IReadOnlyList<UnassignedPatient> unassigned)
    {
        IEnumerable<MissedVisit> listed =
            from line in lines
            where line.Operator is null
            let patient = patients.GetValueOrDefault(line.Patient!)
            let need = line.Need ?? (line.Day is not null && patient?.Needs.Count == 1 ? 0 : null)
            where patient is not null && need is not null
            select new MissedVisit(patient.Id, need.Value, "", NoOperator) { Day = line.Day };
        return PlanAssembly.AllMissed(problem, [.. listed], unassigned);
    }

    /// <summary>Where the patient would stand, or in the note of a row that names none.</summary>
    private bool IsBreak(Table table, Row row, string? patient) =>
        (patient is null || !patients.ContainsKey(patient))
        && BreakWords.Contains(Heading.Of(patient ?? table.Text(row, "note")).Word);

    private Need? NeedOf(string patient, int need) =>
        patients.GetValueOrDefault(patient)?.Needs.ElementAtOrDefault(need);
}

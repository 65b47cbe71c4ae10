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

    /// <summary>Null in a standing week.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>An index into the operator's shifts; null where the row does not say.</summary>
    public int? Shift { get; init; }

    public string? Visit { get; init; }

    /// <summary>One of <see cref="RosterStatus"/>, or null.</summary>
    public string? Status { get; init; }

    public PlanDay When => new(Day!.Value, Date);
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
    public (Plan Plan, IReadOnlyList<string> Warnings) Read(
        SheetFile file, Encoding? encoding, DateOrder? order = null)
    {
        var remarks = new Remarks();
        Table? table = new SheetSet([file], encoding, remarks).Require(Layouts.Roster, file.Name);
        List<Line> lines = table is null ? [] : ReadLines(table, order);
        remarks.StopAtFaults();

        OrderedVisit[] cancelled =
        [
            .. lines.Where(line => line.Status == RosterStatus.Cancelled).Select(line =>
                new OrderedVisit(line.Patient!, line.Need!.Value, line.Date!.Value) { Visit = line.Visit }),
        ];
        lines.RemoveAll(line => line.Status == RosterStatus.Cancelled);

        List<Line> worked =
            new NeedGuesser(patients, operators).Complete(lines.FindAll(one => one.Operator is not null));
        var plan = new Plan
        {
            Tours = new RosterClock(problem, correction).Time(worked),
            Cancelled = cancelled,
            Unassigned =
            [
                .. lines.Select(line => line.Patient).Except(worked.Select(line => line.Patient)).OfType<string>()
                    .Select(id => new UnassignedPatient(id, "", NoOperator)),
            ],
        };
        return (plan with { Missed = MissedIn(lines, plan.Unassigned) }, remarks.Warnings);
    }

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

    private List<Line> ReadLines(Table table, DateOrder? order)
    {
        (KnownIds staff, KnownIds cared) = (KnownIds.Of(problem.Operators), KnownIds.Of(problem.Patients));
        var days = new RosterDays(table, problem.Horizon is not null, order);
        List<Line> lines = [];
        foreach (Row row in table.Rows)
        {
            string? op = Person(table, row, "operator", staff, operators.ContainsKey);
            string? patient = Person(table, row, "patient", cared, patients.ContainsKey);
            if (op is not null && IsBreak(table, row, patient))
            {
                lines.Add(LineOf(table, row, days, op, null));
                continue;
            }

            if (patient is null)
            {
                table.Require(row, "patient");
                continue;
            }

            int? need = table.Whole(row, "need");
            if (need < 1)
            {
                table.Fail(row, "need", "A roster counts a patient's needs from 1.");
            }

            Line line = LineOf(table, row, days, op, patient) with
            {
                Need = need - 1,
                Skill = table.Whole(row, "skill"),
                Minutes = table.Minutes(row, "minutes", most: 0),
            };
            if (op is not null && line.Need is { } stated && NeedOf(patient, stated)?.Minutes is { } minutes
                && Math.Abs(minutes - (line.Minutes ?? minutes)) > 0.5)
            {
                table.Warn(row, $"the visit is judged at the {Number(minutes)} minutes that the problem gives it.");
            }

            lines.Add(problem.Horizon is null ? line : OnDates(table, row, line));
        }

        return lines;
    }

    private Line LineOf(Table table, Row row, RosterDays days, string? op, string? patient)
    {
        (Weekday? day, DateOnly? date) = days.Of(row, required: op is not null);
        bool hasShifts = operators.GetValueOrDefault(op ?? "")?.Shifts is not null;
        return new Line(op, day, patient, table.Time(row, "start"), null)
        {
            Date = date,

            // Another program's column may hold words such as "early"; then the time tells the shift.
            Shift = hasShifts && NumberCell.Parse(table.At(row, "shift").Text ?? "") is not null
                ? table.Whole(row, "shift") - 1
                : null,
        };
    }

    private Line OnDates(Table table, Row row, Line line)
    {
        string? status = table.Text(row, "status") is not { } text ? null
            : StatusCell.OfAbsence(text) == false ? RosterStatus.Cancelled
            : Words.Squeeze(text);
        if (status == RosterStatus.Cancelled || line is { Operator: null, Date: not null })
        {
            bool hasOne = patients.GetValueOrDefault(line.Patient!)?.Needs.Count == 1;
            table.Require(row, line.Date is null ? ["date"] : hasOne ? [] : ["need"]);
            line = line with { Need = line.Need ?? 0 };
        }

        return line with { Visit = table.Text(row, "visit"), Status = status };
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
            select new MissedVisit(patient.Id, need.Value, "", NoOperator)
            {
                Day = line.Day,
                Date = line.Date,
                Visit = line.Visit,
            };
        return problem.Horizon is not null ? [.. listed.Where(visit => visit.Date is not null)]
            : PlanAssembly.AllMissed(problem, [.. listed], unassigned);
    }

    /// <summary>Where the patient would stand, or in the note of a row that names none.</summary>
    private bool IsBreak(Table table, Row row, string? patient) =>
        (patient is null || !patients.ContainsKey(patient))
        && BreakWords.Contains(Heading.Of(patient ?? table.Text(row, "note")).Word);

    private Need? NeedOf(string patient, int need) =>
        patients.GetValueOrDefault(patient)?.Needs.ElementAtOrDefault(need);
}

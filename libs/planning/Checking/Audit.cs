using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>What the checks have found out about one plan so far.</summary>
internal sealed class Audit(Problem problem)
{
    /// <summary>Minutes forgiven, since plans round them to two decimals.</summary>
    public const double Slack = 0.011;

    public Problem Problem => problem;

    public Dictionary<string, OperatorRecord> Operators { get; } =
        problem.Operators.ToDictionary(op => op.Id, op => new OperatorRecord(op, problem.Days));

    public Dictionary<string, PatientRecord> Patients { get; } =
        problem.Patients.ToDictionary(patient => patient.Id, patient => new PatientRecord(patient));

    public List<BrokenRule> BrokenRules { get; } = [];

    /// <summary>Minutes, over all tours.</summary>
    public double Waiting { get; set; }

    /// <summary>Notes a broken rule, given the rest of a sentence about the patient.</summary>
    public void Report(string patient, string rule, string what, string? op = null, Weekday? day = null) =>
        BrokenRules.Add(
            new BrokenRule(rule, $"Patient {Quote(patient)} {what}") { Patient = patient, Operator = op, Day = day });

    public void Report(Tour tour, string rule, string what, string? patient = null) => BrokenRules.Add(
        new BrokenRule(rule, $"Operator {Quote(tour.Operator)} on {tour.Day}: {what}")
        {
            Operator = tour.Operator,
            Day = tour.Day,
            Patient = patient,
        });

    public static string Time(double minutes) => $"{Clock(minutes)} (minute {Number(minutes)})";
}

/// <summary>An operator's week as the plan has it.</summary>
internal sealed class OperatorRecord(Operator op, IReadOnlyList<Weekday> planned)
{
    public Operator Operator => op;

    public DaySet WorkingDays { get; } = DaySet.Of(planned).Within(op.Days);

    public DaySet DaysWithTour { get; set; }

    /// <summary>From the departure to the return of the first tour of each day.</summary>
    public List<(Tour Tour, Window Hours)> Outings { get; } = [];

    /// <summary>0 for an external operator, who has no utilization.</summary>
    public double WeeklyCapacity => op.VisitCost is null ? op.Capacity * WorkingDays.Count : 0;

    public Load OnMap { get; } = new();

    public Load Expected { get; } = new();
}

/// <summary>Minutes summed over an operator's tours.</summary>
internal sealed class Load
{
    public double Travel { get; private set; }

    public double Workload { get; private set; }

    public double Overtime { get; private set; }

    /// <summary>Each tour's strain, as the fair objective has it, times its capacity.</summary>
    public double Strain { get; private set; }

    public void AddTour(double travel, double service, double capacity)
    {
        double used = capacity > 0 ? (travel + service) / capacity : 0;
        Strain += capacity * ((10 * Math.Pow(used, 2)) + (20 * Math.Pow(used, 4)));
        Travel += travel;
        Workload += travel + service;
        Overtime += Math.Max(0, travel + service - capacity);
    }
}

/// <summary>A patient's week as the plan has it.</summary>
internal sealed class PatientRecord(Patient patient)
{
    public Patient Patient => patient;

    public List<Visit> Visits { get; } = [];

    public List<MissedVisit> Missed { get; } = [];

    public bool IsListedUnassigned { get; set; }
}

/// <summary>One stop, seen from the patient's side.</summary>
internal sealed record Visit(Operator Operator, Weekday Day, int Need, double Start);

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
}

/// <summary>An operator's week as the plan has it.</summary>
internal sealed class OperatorRecord(Operator op, IReadOnlyList<Weekday> planned)
{
    public Operator Operator => op;

    public DaySet WorkingDays { get; } = DaySet.Of(planned).Within(op.Days);

    public DaySet DaysWithTour { get; set; }

    public double WeeklyCapacity => op.Capacity * WorkingDays.Count;

    public Load OnMap { get; } = new();

    public Load Expected { get; } = new();
}

/// <summary>Minutes summed over an operator's tours.</summary>
internal sealed class Load
{
    public double Travel { get; private set; }

    public double Workload { get; private set; }

    public double Overtime { get; private set; }

    public void AddTour(double travel, double service, double capacity)
    {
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

    public bool IsListedUnassigned { get; set; }
}

/// <summary>One stop, seen from the patient's side.</summary>
internal sealed record Visit(Operator Operator, Weekday Day, int Need);

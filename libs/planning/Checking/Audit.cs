using Hhc.Planning.Validation;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>What the checks have found out about one plan so far.</summary>
internal sealed class Audit
{
    /// <summary>Minutes forgiven, since plans round them to two decimals.</summary>
    public const double Slack = 0.011;

    private readonly DateTime? now;

    /// <param name="problem">A valid problem whose horizon, if it has one, has its dates.</param>
    /// <param name="now">When a dated plan was made; null for one with no past.</param>
    public Audit(Problem problem, DateTime? now = null)
    {
        (Problem, Rota, this.now) = (problem, new Rota(problem), problem.Horizon is null ? null : now);
        Operators = problem.Operators.ToDictionary(op => op.Id, op => new OperatorRecord(op, Rota.CapacityOf(op)));
        Patients = problem.Patients.ToDictionary(patient => patient.Id, patient => new PatientRecord(patient));
    }

    public Problem Problem { get; }

    public Rota Rota { get; }

    public bool IsDated => Problem.Horizon is not null;

    /// <summary>The last date that has begun; the first of all time for a plan with no past.</summary>
    public DateOnly Today => now is { } time ? DateOnly.FromDateTime(time) : DateOnly.MinValue;

    public Dictionary<string, OperatorRecord> Operators { get; }

    public Dictionary<string, PatientRecord> Patients { get; }

    public List<BrokenRule> BrokenRules { get; } = [];

    /// <summary>Minutes, over all tours.</summary>
    public double Waiting { get; set; }

    public ShiftTally Shifts => field ??= new ShiftTally(Problem, Rota);

    public static string Time(double minutes) => $"{Clock(minutes)} (minute {Number(minutes)})";

    public PlanDay DayOf(Tour tour) => IsDated ? PlanDay.Of(tour.Date!.Value) : new PlanDay(tour.Day, null);

    /// <summary>Now, in minutes after the midnight that begins a day; minus infinity where there is no past.</summary>
    public double NowOn(PlanDay day) => now is { } time && day.Date is { } date
        ? ((Today.DayNumber - date.DayNumber) * Limits.DayMinutes) + time.TimeOfDay.TotalMinutes
        : double.NegativeInfinity;

    public Visit VisitOf(Operator op, PlanDay day, Stop stop)
    {
        double ahead = stop.Start - NowOn(day);
        double notice = (60 * Problem.Policy.NoticeHours) + Problem.Policy.ToldMinutes;
        return new Visit(op, day, stop)
        {
            IsFact = ahead < 0,
            IsHeld = ahead <= notice + Slack || (IsDated && (stop.Locked || stop.Told is not null)),
        };
    }

    /// <summary>Notes a broken rule, given the rest of a sentence about the patient.</summary>
    public void Report(string patient, string rule, string what, string? op = null, PlanDay? day = null) =>
        BrokenRules.Add(new BrokenRule(rule, $"Patient {Quote(patient)} {what}")
        {
            Patient = patient,
            Operator = op,
            Day = day?.Day,
            Date = day?.Date,
        });

    public void Report(string patient, string rule, string what, Visit visit) =>
        Report(patient, rule, what, visit.Operator.Id, visit.Day);

    public void Report(Tour tour, string rule, string what, string? patient = null) => BrokenRules.Add(
        new BrokenRule(rule, $"Operator {Quote(tour.Operator)} on {When(tour.Day, tour.Date)}: {what}")
        {
            Operator = tour.Operator,
            Day = tour.Day,
            Date = tour.Date,
            Patient = patient,
        });
}

/// <summary>An operator's work as the plan has it.</summary>
/// <param name="op">The operator.</param>
/// <param name="capacity">What utilization is measured against; 0 for one who is left out of it.</param>
internal sealed class OperatorRecord(Operator op, double capacity)
{
    public Operator Operator => op;

    public double Capacity => capacity;

    /// <summary>The shifts that have a tour with a visit still to come.</summary>
    public HashSet<(PlanDay Day, int Shift)> Taken { get; } = [];

    /// <summary>The first tour of each shift.</summary>
    public List<Outing> Outings { get; } = [];

    public Load OnMap { get; } = new();

    public Load Expected { get; } = new();
}

/// <summary>A tour, as it bears on its operator's other tours.</summary>
/// <param name="Tour">The tour.</param>
/// <param name="Day">Its day.</param>
/// <param name="Hours">From the departure to the return.</param>
/// <param name="Workload">Travel and service.</param>
/// <param name="PastWorkload">What that would be with its facts alone; 0 where it has none.</param>
/// <param name="HasBegun">Whether its first visit is a fact.</param>
internal sealed record Outing(
    Tour Tour, PlanDay Day, Window Hours, double Workload, double PastWorkload, bool HasBegun);

/// <summary>Minutes summed over an operator's tours.</summary>
internal sealed class Load
{
    public double Travel { get; private set; }

    public double Workload { get; private set; }

    public double Overtime { get; private set; }

    /// <summary>Each tour's strain, as the fair objective has it, times its capacity.</summary>
    public double Strain { get; private set; }

    /// <summary>The capacity is null for a shift that the problem lacks.</summary>
    public void AddTour(double travel, double service, double? capacity)
    {
        Travel += travel;
        Workload += travel + service;
        if (capacity is > 0 and double room)
        {
            double used = (travel + service) / room;
            Strain += room * ((10 * Math.Pow(used, 2)) + (20 * Math.Pow(used, 4)));
            Overtime += Math.Max(0, travel + service - room);
        }
    }
}

/// <summary>A patient's care as the plan has it.</summary>
internal sealed class PatientRecord(Patient patient)
{
    public Patient Patient => patient;

    public List<Visit> Visits { get; } = [];

    public List<MissedVisit> Missed { get; } = [];

    public List<OrderedVisit> Cancelled { get; } = [];

    public List<OrderedVisit> Earlier { get; } = [];

    public bool IsListedUnassigned { get; set; }
}

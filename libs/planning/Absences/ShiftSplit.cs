using Hhc.Planning.Validation;

namespace Hhc.Planning.Absences;

/// <summary>
/// A cover gives each operator one tour. So for the date, each shift stands in as an operator of its own, with only the
/// hours and the work that the operator's other shifts and days leave. The result is then put back under real ids.
/// </summary>
internal sealed class ShiftSplit
{
    private readonly Problem problem;
    private readonly Plan standing;
    private readonly CoverOptions options;
    private readonly Weekday day;
    private readonly ILookup<string, Part> parts;
    private readonly Dictionary<string, Part> byStandIn;

    /// <summary>For each operator, the most work that the week leaves for the date.</summary>
    private readonly Dictionary<string, double> allowances = [];

    /// <summary>Whether what a week has to spare is shared among a day's shifts, or else offered to each.</summary>
    private readonly bool shares;

    private ShiftSplit(Problem problem, Plan standing, CoverOptions options, bool shares)
    {
        this.shares = shares;
        (this.problem, this.standing, this.options, day) = (problem, standing, options, options.Date.Weekday());
        var rota = new Rota(problem);
        ILookup<string, (int Days, Tour Tour)> around = Enumerable.Range(-6, 13)
            .SelectMany(days => ToursOn(options.Date.AddDays(days)).Select(tour => (days, tour)))
            .ToLookup(one => one.tour.Operator, one => (one.days, one.tour));
        parts = problem.Operators
            .SelectMany(op => Split(op, rota.ShiftsOf(op, new PlanDay(day, null)), [.. around[op.Id]]))
            .ToLookup(part => part.Owner);
        byStandIn = parts.SelectMany(own => own).ToDictionary(part => part.StandIn.Id);
    }

    public delegate (List<Tour>, Cover) Solver(Problem problem, Plan standing, CoverOptions options);

    public static bool IsNeededFor(Problem problem) =>
        problem.Operators.Any(op => op is not { Shifts: null, WeeklyCapacity: null, MinRest: 0 });

    /// <summary>The tours and the cover that <paramref name="solve"/> gives for the stand-ins.</summary>
    public static (List<Tour> Tours, Cover Cover) Solve(
        Problem problem, Plan standing, CoverOptions options, Solver solve)
    {
        var split = new ShiftSplit(problem, standing, options, shares: false);
        (List<Tour> Tours, Cover) found = split.Solve(solve);
        return found.Tours.GroupBy(tour => tour.Operator)
            .All(own => own.Sum(tour => tour.Workload) <= split.allowances[own.Key])
            ? found
            : new ShiftSplit(problem, standing, options, shares: true).Solve(solve);
    }

    private (List<Tour> Tours, Cover Cover) Solve(Solver solve)
    {
        Plan week = Divided(standing, day);
        Dictionary<(string, int), string> usual = Owners(week.Tours.Where(tour => tour.Day == day));
        Plan[] told =
            [.. options.Keep.Select(plan => Divided(plan, plan.Cover?.Date == options.Date ? day : null, usual))];
        Tour[] expected = [.. (told.LastOrDefault(plan => plan.Cover?.Date == options.Date) ?? week).Tours
            .Where(tour => tour.Day == day)];
        Problem split = problem with
        {
            Operators = [.. byStandIn.Values.Select(part => part.StandIn)],
            Patients = [.. problem.Patients.Select(patient => Divided(patient, usual))],
            Absences = problem.Absences?.SelectMany(away => away.Operator is null
                ? [away]
                : Each(away.Operator).Select(id => away with { Operator = id })).ToList(),
        };
        (List<Tour> tours, Cover cover) = solve(split, week, options with
        {
            Keep = told,
            History = [.. options.History.SelectMany(tour => Divided(tour, expected))],
        });
        return (tours.ConvertAll(Joined), Joined(cover));
    }

    private static Dictionary<(string, int), string> Owners(IEnumerable<Tour> tours) => tours
        .SelectMany(tour => tour.Stops, (tour, stop) => (Visit: (stop.Patient, stop.Need), tour.Operator))
        .DistinctBy(one => one.Visit).ToDictionary(one => one.Visit, one => one.Operator);

    private IEnumerable<Tour> ToursOn(DateOnly date) =>
        (options.Keep.LastOrDefault(plan => plan.Cover?.Date == date) ?? standing).Tours
            .Where(tour => tour.Day == date.Weekday());

    private IEnumerable<Part> Split(Operator op, WorkedShift[] shifts, (int Days, Tour Tour)[] around)
    {
        double Apart(int days) => days * Limits.DayMinutes;
        Tour? TourOf(WorkedShift shift) =>
            around.FirstOrDefault(one => one.Days == 0 && one.Tour.Shift == shift.Index).Tour;

        double free = around.Where(one => one.Days < 0).Max(one => one.Tour.Return + Apart(one.Days) + op.MinRest) ?? 0;
        double due = around.Where(one => one.Days > 0).Min(one => one.Tour.Departure + Apart(one.Days) - op.MinRest)
            ?? double.PositiveInfinity;
        double spare = Math.Max(0, (op.WeeklyCapacity ?? double.PositiveInfinity)
            - around.Where(one => (int)day + one.Days is >= 0 and < 7).Sum(one => one.Tour.Workload ?? 0));
        allowances[op.Id] = spare + shifts.Sum(shift => TourOf(shift)?.Workload + DatedProblem.Slack ?? 0);
        Operator plain = op with
        {
            Shifts = null,
            WeeklyCapacity = null,
            MinRest = 0,
            Home = problem.BaseOf(op),
            End = op.End?.OwnedBy(op.Id),
        };

        // Shifts that overlap are parted where the earlier one's tour ends.
        shifts = [.. shifts.OrderBy(shift => TourOf(shift)?.Departure ?? shift.Hours.From)];
        foreach ((int at, WorkedShift shift) in shifts.Index())
        {
            Tour? tour = TourOf(shift);
            double from = Math.Min(Math.Max(shift.Hours.From, free), tour?.Departure ?? double.PositiveInfinity);
            double next = shifts[(at + 1)..].Select(later => later.Hours.From).DefaultIfEmpty(due).Min();
            double back = tour?.Return + DatedProblem.Slack ?? from;
            double to = Math.Min(shift.Hours.To, Math.Max(Math.Min(next, due), back));
            double most = (tour?.Workload + DatedProblem.Slack ?? 0) + (spare / (shares ? shifts.Length : 1));
            double capacity = Math.Max(DatedProblem.Slack, Math.Min(shift.Capacity, most));
            free = Math.Max(free, to);
            yield return new Part(op.Id, shift.Index, plain with
            {
                Id = $"{op.Id}\0{shift.Index}",
                Days = to > from ? [day] : [],
                Shift = new Window(from, Math.Max(from, to)),
                Capacity = capacity,
                Overtime = Math.Clamp(most - capacity, 0, op.Overtime),
                WeeklyCapacity = problem.Policy.Capacity == CapacityPolicy.None && double.IsFinite(most) ? most : null,
            });
        }

        if (shifts.Length == 0)
        {
            yield return new Part(op.Id, 0, plain with { Days = [], Capacity = Limits.DayMinutes });
        }
    }

    /// <summary>Someone who has left keeps their id.</summary>
    private IEnumerable<string> Each(string op) => parts[op].Select(part => part.StandIn.Id).DefaultIfEmpty(op);

    private string? Owner(string? standIn) =>
        standIn is not null && byStandIn.TryGetValue(standIn, out Part? part) ? part.Owner : standIn;

    /// <summary>Other days only show who knows whom, so every stand-in gets their tours.</summary>
    private Plan Divided(Plan plan, Weekday? own, Dictionary<(string, int), string>? usual = null)
    {
        Tour[] tours =
        [
            .. plan.Tours.SelectMany(tour => (tour.Day == own
                    ? parts[tour.Operator].OrderBy(part => part.Shift != tour.Shift).Select(part => part.StandIn.Id)
                        .DefaultIfEmpty(tour.Operator).Take(1)
                    : Each(tour.Operator))
                .Select(id => tour with { Operator = id })),
        ];
        Dictionary<(string, int), string> now = Owners(tours);
        DatedVisit Renamed(DatedVisit visit) => visit with
        {
            Operator = now.GetValueOrDefault((visit.Patient, visit.Need)),
            UsualOperator = usual?.GetValueOrDefault((visit.Patient, visit.Need)) is { } id
                && Owner(id) == visit.UsualOperator ? id : visit.UsualOperator,
        };

        // A visit that went to its operator's other shift was reported as retimed.
        DatedVisit[] moved = [.. (plan.Cover?.Covered ?? []).Concat(plan.Cover?.Retimed ?? []).Select(Renamed)];
        return plan with
        {
            Tours = tours,
            Cover = plan.Cover is not { } cover ? null : cover with
            {
                Covered = [.. moved.Where(visit => visit.Operator != visit.UsualOperator)
                    .Select(visit => visit with { Reason = visit.Reason ?? CoverReasons.Room })],
                Retimed = [.. moved.Where(visit => visit.Operator == visit.UsualOperator)],
            },
        };
    }

    /// <summary>A pin goes to the shift in which the visit is usually made.</summary>
    private Patient Divided(Patient patient, Dictionary<(string, int), string> usual) => patient with
    {
        Operator = null,
        Prefers = patient.Prefers?.SelectMany(Each).ToList(),
        Refuses = patient.Refuses?.SelectMany(Each).ToList(),
        Needs =
        [
            .. patient.Needs.Select((need, index) => CareParts.PinOf(patient, [need]) is not { } pin ? need : need with
            {
                Operator = Each(pin).OrderBy(id => id != usual.GetValueOrDefault((patient.Id, index))).First(),
            }),
        ],
    };

    /// <summary>A report of the date is that of the shift with which it shares most patients.</summary>
    private IEnumerable<CompletedTour> Divided(CompletedTour report, Tour[] expected)
    {
        int Shared(string id) => expected.Where(tour => tour.Operator == id).SelectMany(tour => tour.Stops)
            .Count(stop => report.Stops.Any(made => made.Patient == stop.Patient));
        IEnumerable<string> ids = Each(report.Operator);
        return (report.Date == options.Date ? [ids.MaxBy(Shared)!] : ids).Select(id => report with { Operator = id });
    }

    private Tour Joined(Tour tour) =>
        tour with { Operator = byStandIn[tour.Operator].Owner, Shift = byStandIn[tour.Operator].Shift };

    private Cover Joined(Cover cover)
    {
        DatedVisit[] Real(IEnumerable<DatedVisit> visits) => [.. visits.Select(
            visit => visit with { Operator = Owner(visit.Operator), UsualOperator = Owner(visit.UsualOperator) })];
        ILookup<bool, DatedVisit> byUsual =
            Real(cover.Covered).ToLookup(visit => visit.Operator == visit.UsualOperator);
        return cover with
        {
            Uncovered = Real(cover.Uncovered),
            Covered = [.. byUsual[false]],
            Retimed =
                [.. Real(cover.Retimed), .. byUsual[true].Select(visit => visit with { Known = null, Reason = null })],
            Cancelled = Real(cover.Cancelled),
            Finished = Real(cover.Finished),
        };
    }

    private sealed record Part(string Owner, int Shift, Operator StandIn);
}

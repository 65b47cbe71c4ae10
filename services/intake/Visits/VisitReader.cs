using Hhc.Exchange.Exports;
using Hhc.Planning.Absences;
using Hhc.Planning.Live;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Visits;

/// <summary>Which visits to list. What is null does not narrow the list.</summary>
/// <param name="From">Null for today.</param>
/// <param name="To">Null for the end of the plan.</param>
internal sealed record VisitFilter(
    DateOnly? From = null,
    DateOnly? To = null,
    string? Operator = null,
    string? Patient = null,
    IReadOnlyCollection<string>? Statuses = null);

/// <summary>Gives visits as they are now: from the plan or the record, with what their check-ins say.</summary>
internal sealed class VisitReader(DistrictReader districts, VisitLog log, VisitRecord record, TimeProvider clock)
{
    /// <summary>
    /// An id does not tell its date, so a visit that has left the plan is looked for in so many days.
    /// </summary>
    private const int DaysSearched = 14;

    /// <exception cref="Refusal">The district is a standing week, or has no plan of its dates yet.</exception>
    public static PublishedPlan PlanOf(DistrictView view) =>
        view.Problem.Horizon is null
            ? throw new Refusal(ErrorType.NotDated, "horizon", "The district is a standing week, which has no single "
                + "visits. PUT it with \"horizon\": {\"weeks\": 4} to plan it on dates.")
            : view.Plan is { Plan.Horizon: not null } plan ? plan
            : throw new Refusal(
                ErrorType.NoPlanYet, "wait", "The first plan is not ready. Add ?wait=30 to wait for it.");

    public static Visit WithPerson(DistrictView view, Visit visit) =>
        view.District.FindPatient(visit.Patient) is { } one
        ? visit with { Person = new Visited(one.Name, one.Address, one.Phone, one.Notes, one.Location) }
        : visit;

    /// <summary>By date and start.</summary>
    public async Task<(IReadOnlyList<Visit> Visits, string? Next)> PageAsync(
        DistrictView view, VisitFilter filter, Paging paging, CancellationToken cancel)
    {
        // The record outlasts a horizon that was given up.
        DateOnly today = clock.TodayIn(view.Problem.TimeZone);
        Plan plan = view.Problem.Horizon is null && filter.From < today
            ? new Plan { Tours = [] }
            : PlanOf(view).Plan;
        (DateOnly first, DateOnly last) = (filter.From ?? today, filter.To ?? plan.Horizon?.Last ?? today);
        first = paging.After is not { } after ? first
            : Dates.Parse(after.Split(' ')[0]) is { } resumed ? resumed > first ? resumed : first
            : throw new Refusal(400, "after", "Must be the \"next\" of a page of this list.");

        Roster? roster = plan.Horizon is null ? null : await districts.RosterAsync(view, cancel);
        Progress progress = await log.ProgressAsync(view, cancel);
        HashSet<DateOnly> recorded = await record.DatesAsync(view.Id, first, last, cancel);
        ILookup<DateOnly?, Tour> tours =
            plan.Tours.Where(tour => (filter.Operator ?? tour.Operator) == tour.Operator).ToLookup(tour => tour.Date);
        ILookup<DateOnly, Appointment> unmade = Appointments.Unmade(plan).ToLookup(one => one.Date);
        List<Visit> found = [];
        foreach (DateOnly date in recorded.Union(plan.Horizon?.Dates ?? []).Where(one => one >= first && one <= last)
            .Order().TakeWhile(_ => found.Count <= paging.Limit))
        {
            RecordedDay day =
                recorded.Contains(date) ? await record.ReadAsync(view.Id, date, cancel) : RecordedDay.None;
            Func<Visit, Visit> withProgress = ProgressOn(view, day, progress);
            found.AddRange(Appointments.In(tours[date]).Concat(unmade[date])
                .Where(one => (filter.Patient ?? one.Patient) == one.Patient)
                .Select(one => Visit.Of(one, roster!.Patients[one.Patient])).UnionBy(day.Visits, one => one.Id)
                .Where(one => (filter.Patient ?? one.Patient) == one.Patient
                    && (filter.Operator ?? one.Operator) == one.Operator && IsShown(view, one))
                .Select(withProgress).Where(one => filter.Statuses?.Contains(one.Status) != false)
                .Select(one => (Key: one.SortKey(), Visit: one))
                .Where(one => string.CompareOrdinal(one.Key, paging.After) > 0)
                .OrderBy(one => one.Key, StringComparer.Ordinal).Select(one => one.Visit));
        }

        return paging.Cut(found, visit => visit.SortKey());
    }

    /// <exception cref="Refusal">There is no such visit.</exception>
    public async Task<Visit> RequireAsync(DistrictView view, string id, CancellationToken cancel) =>
        (await RequireWithCheckInsAsync(view, id, cancel)).Visit;

    /// <inheritdoc cref="RequireAsync"/>
    public async Task<(Visit Visit, IReadOnlyList<CheckIn> CheckIns)> RequireWithCheckInsAsync(
        DistrictView view, string id, CancellationToken cancel)
    {
        Visit? visit = Appointments.Find(PlanOf(view).Plan, id) is { } planned
            ? Visit.Of(planned, (await districts.RosterAsync(view, cancel)).Patients[planned.Patient])
            : null;
        DateOnly today = clock.TodayIn(view.Problem.TimeZone);
        RecordedDay day = visit?.Date < today ? await record.ReadAsync(view.Id, visit.Date, cancel) : RecordedDay.None;
        for (int back = 0; visit is null && back <= DaysSearched; back++)
        {
            day = await record.ReadAsync(view.Id, today.AddDays(-back), cancel);
            visit = day.Visits.FirstOrDefault(one => one.Id == id);
        }

        if (visit is null || !IsShown(view, visit))
        {
            throw new Refusal(404, "id",
                $"No visit of the plan, or of the last {DaysSearched} days, has the id {Wording.Quote(id)}.");
        }

        Progress progress = await log.ProgressAsync(view, cancel);
        VisitProgress? known = Known(visit, day.Progress.FirstOrDefault(one => one.Visit == id), progress);
        return (ProgressOn(view, day, progress)(visit), known?.CheckIns ?? []);
    }

    private static bool IsShown(DistrictView view, Visit visit) =>
        view.District.Erasures.OpenFor(visit.Patient) is null;

    private static VisitProgress? Known(Visit visit, VisitProgress? recorded, Progress progress) =>
        progress.Of(visit.Id, visit.Date)?.After(recorded) ?? recorded;

    private Func<Visit, Visit> ProgressOn(DistrictView view, RecordedDay day, Progress progress)
    {
        Dictionary<string, VisitProgress> recorded = day.Progress.ToDictionary(one => one.Visit);
        (string? zone, double grace) = (view.Problem.TimeZone, view.Problem.Policy.ToldMinutes);
        DateTime now = clock.NowIn(zone);
        return visit =>
        {
            VisitProgress? known = Known(visit, recorded.GetValueOrDefault(visit.Id), progress);
            if (known?.Status() is { } status)
            {
                double? began = known.Arrived() is { } at
                    ? Math.Round(visit.Date.MinutesTo(clock.LocalIn(zone, at)), 2)
                    : known.Expected ?? visit.Start;
                return visit with
                {
                    Status = status,
                    Operator = visit.Operator ?? known.Operator,
                    Arrived = known.Arrived(),
                    Left = known.Left(),
                    ExpectedStart = began,
                    Late = began > visit.Start + grace ? true : null,
                };
            }

            bool isOverdue = visit.Date.MinutesTo(now) > visit.Start + grace;
            bool isExpected = known is { Expected: not null } && known.Operator == visit.Operator;
            return !isOverdue && !isExpected ? visit : visit with
            {
                Status = isOverdue ? VisitStatus.Overdue : visit.Status,
                ExpectedStart = isExpected ? known!.Expected : null,
                Late = isExpected && known!.IsLate ? true : null,
            };
        };
    }
}

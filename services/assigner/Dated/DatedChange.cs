using Hhc.Planning.Live;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Deciding;

namespace Hhc.Services.Assigner.Dated;

/// <summary>
/// Carries a dated plan through some edits. Decisions, previews and dry runs all come here. Of absences and edits of
/// visits, which can be taken back, it is given one revision at a time.
/// </summary>
internal sealed class DatedChange(Assignment last, IReadOnlyList<Edit> edits, DatedSolves solves)
{
    private const string NotBegun = "Its time has passed, and it had not begun.";

    private readonly ProgressNoted? progress = edits.OfType<ProgressNoted>().LastOrDefault();
    private readonly DateTime now = solves.Now;

    public IReadOnlyList<Reversal> Reversals { get; private set; } = last.Reversals ?? [];

    /// <summary>What came of the edit of a visit, if there was one.</summary>
    public DeskResult? Result { get; private set; }

    /// <summary>Whether the edits are to be planned on their own, and at once.</summary>
    public static bool StandsAlone(Edit edit) => edit is AbsenceEdit or VisitEdit or PreviewApplied;

    /// <summary>The same edits with those that intake stamps on any change left out.</summary>
    public static IEnumerable<Edit> Meant(IEnumerable<Edit> edits) => edits.Where(edit => edit is not ProgressNoted);

    /// <param name="load">Takes the place of the short solve, where many patients have come at once.</param>
    public async Task<Plan> MakeAsync(Func<Plan, Task<Plan>>? load = null)
    {
        Plan before = last.Plan with { Warnings = [] };
        Task<Plan> Make(Plan kept) => load?.Invoke(kept) ?? Task.FromResult(Apply(kept));
        Plan plan = await SparingAsync(before, async kept =>
            edits.OfType<PatientMoved>().Aggregate(await Make(kept), solves.Move));
        Remember(before, plan);
        return plan with { Now = now, Changes = null };
    }

    /// <summary>
    /// A visit that began ahead of its time is a fact too. It gets its real start where a change would otherwise
    /// touch its tour, and the change is made again.
    /// </summary>
    public async Task<Plan> SparingAsync(Plan before, Func<Plan, Task<Plan>> change)
    {
        Plan after = await change(before);
        Appointment[] early = progress is not { Begun.Count: > 0 } ? [] :
        [
            .. Appointments.In(
                before.Tours.Where(tour => tour.Stops.Any(stop => progress.Begun.ContainsKey(stop.Visit ?? ""))))
                .Where(one => progress.Begun.ContainsKey(one.Visit) && !one.StartsBefore(now)),
        ];
        for (Plan kept = before; early.Length > 0;)
        {
            HashSet<(string?, DateOnly)> touched =
            [
                .. Appointments.Differences(kept, after).SelectMany(one => new[] { one.Before, one.After })
                    .OfType<Appointment>().Select(one => (one.Operator, one.Date)),
            ];
            ILookup<bool, Appointment> byTouch = early.ToLookup(one => touched.Contains((one.Operator, one.Date)));
            if (!byTouch.Contains(true))
            {
                break;
            }

            kept = kept.With([.. byTouch[true].Select(AsBegun)]);
            (after, early) = (await change(kept), [.. byTouch[false]]);
        }

        return after;

        Appointment AsBegun(Appointment visit) => visit with
        {
            Stop = visit.Stop! with
            {
                Start = Math.Max(0, Math.Min(progress!.Begun[visit.Visit], visit.Date.MinutesTo(now) - 1)),
                Told = null,
            },
        };
    }

    private static string? PatientOf(Edit edit) => edit switch
    {
        PatientAdmitted one => one.Patient.GetProperty("id").GetString(),
        PatientChanged one => one.Patient.GetProperty("id").GetString(),
        PatientDischarged one => one.Patient,
        AbsenceEdit one => one.Patient,
        _ => null,
    };

    private Plan Apply(Plan plan)
    {
        if (edits.OfType<VisitEdit>().FirstOrDefault() is { } edit)
        {
            bool isAsSolved = plan.Horizon == solves.Problem.Horizon && plan.Tours.All(tour => tour.Travel is not null);
            return Edit(isAsSolved ? plan : solves.Keep(plan), edit);
        }

        List<Appointment> back =
        [
            .. edits.OfType<AbsenceWithdrawn>().SelectMany(one => Find(one)?.Back(plan, now) ?? [])
                .DistinctBy(one => one.Visit),
        ];
        Plan solved = Solve(plan.With([.. back, .. LeftBehind(plan).Select(one => one.Unmade(NotBegun))]));

        // What has been planned since may stand in the way of going back.
        return back.Count > 0 && solved.Missed.Count > 0 && Solve(plan) is var forward
            && forward.Missed.Count < solved.Missed.Count
                ? forward
                : solved;
    }

    private Plan Solve(Plan plan)
    {
        Problem before = last.District.Problem;
        Edit[] changes =
        [
            .. edits.Where(edit => edit is PatientAdmitted or PatientChanged or PatientDischarged or AbsenceEdit
                or OperatorChanged or OperatorRemoved or PlacesChanged or DistrictDefined),
        ];

        // Room may have appeared for a visit that is missed, and a new day may have brought another within reach.
        bool triesMissed = plan.Missed.Any(visit => visit.Date >= DateOnly.FromDateTime(now)) && edits.Any(edit =>
            edit is PatientChanged or PatientDischarged or AbsenceWithdrawn or AbsenceRecorded { Patient: not null }
                or DayBegan
            || (edit is AbsenceRecorded one && Find(one) is not null));
        if (plan.Horizon != solves.Problem.Horizon || triesMissed || changes.Any(edit =>
            edit is OperatorChanged or OperatorRemoved or DistrictDefined
            || (edit is PlacesChanged && !Decision.TakesRoomOnly(edit, before))))
        {
            return solves.Keep(plan);
        }

        // The last are the patients of visits that were put back or lifted.
        HashSet<string> touched =
        [
            .. changes.Select(PatientOf).OfType<string>(),
            .. from away in changes.OfType<AbsenceRecorded>()
               from tour in plan.Tours
               where tour.Operator == away.Operator && tour.Date >= away.From && tour.Date <= (away.To ?? away.From)
               from stop in tour.Stops
               select stop.Patient,
            .. Appointments.Differences(last.Plan, plan).Select(one => (one.Before ?? one.After)!.Patient),
        ];
        return changes.All(edit => edit is PlacesChanged) && touched.Count == 0 ? plan
            : changes.Any(BringsBack) ? solves.Keep(plan)
            : solves.Keep(plan, touched);

        // The visits that an operator who is back takes over again may be anywhere.
        bool BringsBack(Edit edit) => edit is AbsenceEdit { Operator: not null } away
            && before.Absences?.Any(known => known.Key == (away.Operator, null, away.From)) == true;
    }

    /// <summary>The visits that an operator who is now away had not got to.</summary>
    private IEnumerable<Appointment> LeftBehind(Plan plan) =>
        from away in edits.OfType<AbsenceRecorded>().Where(one => one.Operator is not null)
        from id in progress?.Behind ?? []
        let visit = Appointments.Find(plan, id)
        where visit?.Operator == away.Operator && visit.StartsBefore(now)
        let span = new Absence { From = away.From, To = away.To, Leaves = away.Leaves, Returns = away.Returns }
            .On(visit.Date)
        where span?.From <= visit.Date.MinutesTo(now) && span?.To > visit.Date.MinutesTo(now)
        select visit;

    private Plan Edit(Plan plan, VisitEdit edit)
    {
        bool isOpen = edit.Force || progress?.Behind.Contains(edit.Visit) == true;
        var desk = new Desk(solves);
        Result = edit is VisitRestored ? desk.Restore(plan, edit.Visit, Find(edit)) : desk.Apply(plan, edit, isOpen);
        return Result.Plan ?? plan with
        {
            Warnings = [$"The change of visit {edit.Visit} could no longer be made. {Result.Breaks[0].Message}"],
        };
    }

    private Reversal? Find(Edit cause) => Reversals.FirstOrDefault(one => one.Cause == Reversal.CauseOf(cause));

    private void Remember(Plan before, Plan after)
    {
        Edit[] causes = [.. edits.Where(edit => edit is AbsenceEdit or VisitEdit)];
        HashSet<string> spent =
            [.. causes.Where(edit => edit is AbsenceWithdrawn or VisitRestored).Select(Reversal.CauseOf)];

        // A visit is remembered by its place among its patient's needs, and nothing is kept of those who have left.
        HashSet<string> changed =
            [.. edits.Where(edit => edit is PatientChanged or PatientDischarged).Select(PatientOf).OfType<string>()];
        if (Result is { Plan: null })
        {
            return;
        }

        if (Reversals.Count > 0
            && (spent.Count + changed.Count > 0 || edits.Any(edit => edit is DayBegan or DistrictDefined)))
        {
            DateOnly yesterday = DateOnly.FromDateTime(now).AddDays(-1);
            Reversals = edits.Any(edit => edit is DistrictDefined) ? [] :
            [
                .. Reversals.Where(one => !spent.Contains(one.Cause)).Select(one => one with
                {
                    Visits =
                    [
                        .. one.Visits.Where(visit => !changed.Contains(visit.Either().Patient)
                            && (visit.Before?.Date >= yesterday || visit.After?.Date >= yesterday)),
                    ],
                }).Where(one => one.Visits.Count > 0),
            ];
        }

        if (causes is [AbsenceRecorded or VisitEdit and not VisitRestored] && Meant(edits).All(StandsAlone))
        {
            Reversal made = Reversal.Between(causes[0], now, before, after);
            made = causes[0] is AbsenceEdit && Find(causes[0]) is { } earlier ? earlier.Then(made) : made;
            Reversals = Reversal.Add(Reversals, made);
        }
    }
}

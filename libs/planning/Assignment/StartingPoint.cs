using Hhc.Planning.Patterns;
using Hhc.Planning.Routing;
using Hhc.Planning.Search;

namespace Hhc.Planning.Assignment;

/// <summary>How far a search may depart from the tours that it starts from.</summary>
internal enum Freedom
{
    /// <summary>Patients keep their operator, and their days unless room must be made.</summary>
    None,

    /// <summary>The same, but room is also made where the operators who have it are much worse placed.</summary>
    Room,

    /// <summary>Patients keep their operator.</summary>
    Days,

    /// <summary>The tours are only a head start.</summary>
    All,
}

/// <summary>
/// Tours to start from. They may be out of date, out of order or overfull; their clock times are ignored.
/// </summary>
internal sealed record StartingPoint(IReadOnlyList<Tour> Tours, Freedom Freedom)
{
    public RoomPolicy Room => Freedom switch
    {
        Freedom.None => RoomPolicy.WhenFull,
        Freedom.Room => RoomPolicy.WhenWorthIt,
        _ => RoomPolicy.Never,
    };

    /// <summary>
    /// Returns as much of the tours as is still lawful, and notes in the week what each patient has been promised.
    /// Only those whose own care no longer fits, or whose operator has run out of room, may change operator.
    /// </summary>
    public Draft Load(Week week)
    {
        Care?[] cares = Cares(week);
        bool[] fits = [.. cares.Select((care, patient) => care is not null && StillFits(week, patient, care))];
        Draft given = Draft.Empty(week).With(LawfulVisits(week, fits));
        Draft lawful = Measured(given, shed: true);

        int[] operatorOf = lawful.OperatorOfPatients();
        HashSet<int> overfull =
        [
            .. cares.Where((_, patient) => fits[patient] && operatorOf[patient] == PatientTerms.Nobody)
                .Select(care => care!.Operator),
        ];
        for (int patient = 0; patient < cares.Length && Freedom != Freedom.All; patient++)
        {
            PatientTerms terms = week.Patients[patient];
            if (cares[patient] is not { } care)
            {
                terms.Commitment = Commitment.Newcomer;
                continue;
            }

            int days = Freedom < Freedom.Days ? care.Pattern.DayBits : 0;
            bool settled = fits[patient] && !overfull.Contains(care.Operator);
            terms.Commitment = settled
                ? Commitment.Settled(care.Operator, days)
                : Commitment.Displaced(care.Operator, days);
            terms.Pin = settled ? care.Operator : terms.Pin;
        }

        // Everyone still in the draft has just what was promised, and so saves the whole loss of being missed.
        long LossSaved(Caseload caseload) =>
            caseload.Visits.Sum(visit => week.Patients[visit.Patient].Commitment.LossPerMissedVisit);
        return new Draft(week, [.. lawful.Caseloads.Select(each => each with { LossSaved = LossSaved(each) })]);
    }

    /// <summary>Makes the days that settled patients have in a draft the ones promised to them from now on.</summary>
    public static Draft WithDaysAsPromised(Draft draft)
    {
        if (draft.Score.Loss == 0)
        {
            return draft;
        }

        int[] days = new int[draft.Week.Patients.Length];
        foreach ((int day, Visit[] tour) in draft.Caseloads.SelectMany(caseload => caseload.Tours.Index()))
        {
            Array.ForEach(tour, visit => days[visit.Patient] |= 1 << day);
        }

        foreach ((int patient, PatientTerms terms) in draft.Week.Patients.Index())
        {
            terms.Commitment = terms.Commitment.IsSettled
                ? terms.Commitment with { DayBits = days[patient] }
                : terms.Commitment;
        }

        return Measured(draft, shed: false);
    }

    private static bool StillFits(Week week, int patient, Care care)
    {
        PatientTerms terms = week.Patients[patient];
        return care.IsCoherent && care.Operator != PatientTerms.Nobody && terms.Patterns.Contains(care.Pattern)
            && week.Operators[care.Operator].MayServe(terms)
            && care.Pattern.FallsWithin(week.Operators[care.Operator].DayBits);
    }

    private static Draft Measured(Draft draft, bool shed)
    {
        Part everyone = Part.Whole(draft) with { Waiting = [] };
        using var region = new Region(draft, everyone);
        var schedule = new Schedule(region, draft, new Prices(draft.Week, Objective.Travel));
        if (shed)
        {
            foreach (WorkingTour tour in schedule.Tours.Where(tour => !tour.IsDrivable || tour.Totals.Room < 0))
            {
                DayRouter.Reorder(schedule, tour, ExactOrder.QuickStops);
            }

            Repair.Shed(schedule);
        }

        return new Draft(draft.Week, Snapshot.Of(schedule));
    }

    /// <summary>What the tours give each patient of the week; null for one they do not visit.</summary>
    private Care?[] Cares(Week week)
    {
        var cares = new Care?[week.Patients.Length];
        foreach (Tour tour in Tours)
        {
            int op = week.OperatorIndex.GetValueOrDefault(tour.Operator, PatientTerms.Nobody);
            foreach (Stop stop in tour.Stops)
            {
                if (!week.PatientIndex.TryGetValue(stop.Patient, out int patient))
                {
                    continue;
                }

                Care care = cares[patient] ?? new Care(op, default, true);
                bool coherent = care.IsCoherent && care.Operator == op && stop.Need is >= 0 and < Pattern.MostNeeds
                    && (care.Pattern.DayBits & (1 << (int)tour.Day)) == 0;
                cares[patient] =
                    new Care(care.Operator, care.Pattern.With(coherent ? stop.Need : 0, (int)tour.Day), coherent);
            }
        }

        return cares;
    }

    private IEnumerable<(int[] Operators, Caseload[] Caseloads)> LawfulVisits(Week week, bool[] fits)
    {
        foreach (IGrouping<string, Tour> own in Tours.GroupBy(tour => tour.Operator))
        {
            if (week.OperatorIndex.TryGetValue(own.Key, out int op))
            {
                Visit[][] days =
                    [.. Enum.GetValues<Weekday>().Select(day => VisitsOf(own.Where(tour => tour.Day == day)))];
                yield return ([op], [Caseload.Unmeasured(days)]);
            }
        }

        Visit[] VisitsOf(IEnumerable<Tour> tours) =>
        [
            .. tours.SelectMany(tour => tour.Stops)
                .Select(stop => new Visit(week.PatientIndex.GetValueOrDefault(stop.Patient, -1), stop.Need))
                .Where(visit => visit.Patient >= 0 && fits[visit.Patient]),
        ];
    }

    /// <param name="Operator">The first operator met, or nobody where that one has left.</param>
    /// <param name="Pattern">The visits.</param>
    /// <param name="IsCoherent">Whether they are by one operator, for known needs, and one a day.</param>
    private sealed record Care(int Operator, Pattern Pattern, bool IsCoherent);
}

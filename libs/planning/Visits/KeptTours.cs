using Hhc.Planning.Assignment;
using Hhc.Planning.Patterns;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>Turns the tours that a search starts from into a rota, and into promises to their patients.</summary>
internal sealed class KeptTours
{
    /// <summary>A loss that no admission makes up for.</summary>
    private const long Unthinkable = 1L << 32;

    private readonly CareWeek week;
    private readonly FrozenTour[] given;

    /// <summary>For each visit, who made it: nobody, an operator, or one who has left.</summary>
    private readonly int[] operatorOf;
    private readonly bool[] visited;

    /// <summary>Patients with a visit that the week no longer has a place for.</summary>
    private readonly bool[] garbled;

    private KeptTours(CareWeek week, IReadOnlyList<Tour> tours)
    {
        this.week = week;
        given = [.. Enumerable.Repeat(FrozenTour.Empty, week.Carers.Length * week.Days)];
        operatorOf = [.. Enumerable.Repeat(PatientTerms.Nobody, week.Calls.Length * week.Days)];
        (visited, garbled) = (new bool[week.Cares.Length], new bool[week.Cares.Length]);
        foreach (IGrouping<(string, Weekday), Tour> day in tours.GroupBy(tour => (tour.Operator, tour.Day)))
        {
            Read(day.First() with { Stops = [.. day.SelectMany(tour => tour.Stops)] });
        }
    }

    /// <summary>
    /// A rota with as much of the tours as is still lawful. Only those whose own care no longer fits, or whose
    /// operators have run out of room, may then change operator.
    /// </summary>
    /// <param name="week">It is told who is servable, and what each patient has been promised.</param>
    /// <param name="start">Null to start from nothing.</param>
    /// <param name="hasHope">Whether some plan could serve a patient.</param>
    public static Rota Load(CareWeek week, StartingPoint? start, Func<int, bool> hasHope)
    {
        var kept = new KeptTours(week, start?.Tours ?? []);
        bool[] stays = [.. Enumerable.Range(0, week.Cares.Length).Select(kept.StillFits)];
        FrozenTour[] tours = start is null ? kept.given : Shedding.Fit(week, kept.given, stays);
        foreach ((int index, PatientTerms patient) in week.Week.Patients.Index())
        {
            patient.IsServable = stays[index] || (patient.Patterns.Length > 0
                && week.Cares[index].Roles.All(role => role.Crew.Operators.Length > 0) && hasHope(index));
            if (start is { Freedom: not Freedom.All })
            {
                kept.Promise(index, stays[index], start.Freedom < Freedom.Days);
            }
        }

        return Rota.Of(week, new Tariff(week.Week), tours);
    }

    private void Read(Tour tour)
    {
        int op = week.Week.OperatorIndex.GetValueOrDefault(tour.Operator, int.MaxValue);
        int day = week.Week.Problem.Days.ToList().IndexOf(tour.Day);
        List<(int Visit, double Start)> stops = [];
        foreach (Stop stop in tour.Stops)
        {
            if (!week.Week.PatientIndex.TryGetValue(stop.Patient, out int patient))
            {
                continue;
            }

            visited[patient] = true;
            Call? call = day < 0 ? null : week.Cares[patient].Calls.ElementAtOrDefault(stop.Need);
            if (call is null || operatorOf[week.VisitOf(call, day)] != PatientTerms.Nobody)
            {
                garbled[patient] = true;
                continue;
            }

            operatorOf[week.VisitOf(call, day)] = op;
            stops.Add((week.VisitOf(call, day), stop.Start));
        }

        if (op != int.MaxValue && day >= 0)
        {
            // A tour that states no break had none in its course: it ended in time, or began late enough.
            BreakTerms rest = week.Carers[op].Break;
            bool beganLate = tour.Departure + 0.01 >= Ticks.ToMinutes(rest.Opens + rest.Length);
            given[(op * week.Days) + day] = new FrozenTour(
                [.. stops.Select(stop => stop.Visit)],
                [.. stops.Select(stop => Ticks.Limit(Math.Max(0, stop.Start)))],
                tour.Break is { } rests
                    ? stops.Count(stop => stop.Start < rests + 0.001)
                    : beganLate ? 0 : stops.Count);
        }
    }

    /// <summary>Whether the patient's days and operators are lawful, whatever else the operators have to do.</summary>
    private bool StillFits(int patient)
    {
        if (!visited[patient] || garbled[patient])
        {
            return false;
        }

        Care care = week.Cares[patient];
        Pattern had = default;
        foreach (Call call in care.Calls)
        {
            had = DaysOf(call).Aggregate(had, (days, day) => days.With(call.Group, (int)week.Week.Problem.Days[day]));
        }

        return week.Week.Patients[patient].Patterns.Contains(had)
            && care.Calls.All(call => DaysOf(call).Sum(day => 1 << day) == week.DaysOf(call, had)
                && DaysOf(call).All(day => MayMake(call, day)))
            && care.Roles.All(role => role.Roves || OperatorsOf(role.Calls).Length == 1)
            && (care.MostOperators == int.MaxValue || OperatorsOf(care.Calls).Length <= care.MostOperators);
    }

    private bool MayMake(Call call, int day)
    {
        int visit = week.VisitOf(call, day);
        int op = operatorOf[visit];
        return op != int.MaxValue && call.Role.Crew.Has[op] && (week.WorkingDays(op) & (1 << day)) != 0
            && !call.Links.Any(link => link.Kind == LinkKind.Together && operatorOf[visit + link.Offset] == op);
    }

    private IEnumerable<int> DaysOf(Call call) =>
        Enumerable.Range(0, week.Days).Where(day => operatorOf[week.VisitOf(call, day)] != PatientTerms.Nobody);

    private int[] OperatorsOf(IEnumerable<Call> calls) =>
        [.. calls.SelectMany(call => DaysOf(call).Select(day => operatorOf[week.VisitOf(call, day)])).Distinct()];

    private void Promise(int patient, bool settled, bool keepsDays)
    {
        week.Week.Patients[patient].Commitment = !visited[patient] ? Commitment.Newcomer
            : settled ? Commitment.Settled(PatientTerms.Nobody, 0)
            : Commitment.Displaced(PatientTerms.Nobody, 0);
        foreach (Role role in visited[patient] ? week.Cares[patient].Roles : [])
        {
            role.Known = [.. OperatorsOf(role.Calls).Where(op => op != int.MaxValue && role.Crew.Has[op])];
            role.Crew = settled ? week.CrewOf(role.Known) : role.Crew;
            foreach (Call call in role.Known.Length > 0 || keepsDays ? role.Calls : [])
            {
                call.Promised = operatorOf.AsSpan(week.VisitOf(call, 0), week.Days).ToArray();
                call.KeepsDays = keepsDays && DaysOf(call).Any();
                call.OperatorLoss = settled ? Unthinkable : Commitment.OperatorLoss;
            }
        }
    }
}

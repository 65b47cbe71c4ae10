using System.Security.Cryptography;
using Hhc.Planning.Absences;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Absences;

/// <summary>A date's plan from before the last change of its absences.</summary>
/// <param name="Absences">The digest of those that it was made for.</param>
/// <param name="Until">When on the date it was replaced, in minutes after midnight; 0 for beforehand.</param>
internal sealed record ReplacedPlan(string Absences, double Until, IReadOnlyList<Tour> Tours, Cover Cover);

/// <summary>
/// What it takes to put a date back as it was, should an absence prove a mistake. A visit whose time passed while it
/// had nobody is never put back: it was missed.
/// </summary>
/// <param name="Absences">The digest of those that the date's plan was made for.</param>
/// <param name="Doubted">Visits that had begun, until an absence that was recorded later said otherwise.</param>
internal sealed record Undo(string Absences, IReadOnlyList<DatedVisit> Doubted, ReplacedPlan? Replaced)
{
    /// <summary>Plans a date around what was told, less the effects of absences that have been taken back.</summary>
    /// <param name="now">In minutes after midnight; 0 where the date has not begun.</param>
    /// <param name="solve">Makes the plan around the one that it is given.</param>
    public static async Task<(Plan Plan, Undo Undo)> PlanAsync(
        Problem problem, PublishedPlan week, DateOnly date, double now, DatePlan? told, Func<Plan, Task<Plan>> solve)
    {
        Absence[] away = [.. (problem.Absences ?? []).Where(absence => absence.On(date) is not null)];
        string digest = Digest(away, date);
        Plan last = told?.Plan ?? new Plan
        {
            Tours = [.. ToldVisit.KnownOn(week, date)],
            Cover = new Cover { Date = date },
        };
        Undo undo = told?.Undo ?? new Undo(told is null ? Digest([], date) : digest, [], null);

        // What has begun since, as a substitute's visit, outranks what is doubted.
        DatedVisit[] begun =
            [.. Visits(last.Tours, 0, now).Concat(undo.Doubted).DistinctBy(visit => (visit.Patient, visit.Need))];
        HashSet<(string, double?)> impossible =
            [.. begun.Where(visit => away.Any(one => Prevents(one, date, visit))).Select(Occasion)];
        ILookup<bool, DatedVisit> byDoubt = begun.ToLookup(visit => impossible.Contains(Occasion(visit)));

        Plan plan = await solve(undo.Replaced is { } earlier && earlier.Absences == digest
            && Visits(earlier.Tours, earlier.Until, now).ToHashSet().SetEquals(Visits(last.Tours, earlier.Until, now))
                ? new Plan { Tours = earlier.Tours, Cover = earlier.Cover }
                : byDoubt[false].Intersect(undo.Doubted).Aggregate(last, PutBack));
        return (plan, new Undo(
            digest,
            [.. byDoubt[true]],
            digest == undo.Absences ? undo.Replaced : new ReplacedPlan(undo.Absences, now, last.Tours, last.Cover!)));
    }

    /// <summary>Two carers who come together share it, so the absence of one puts both in doubt.</summary>
    private static (string, double?) Occasion(DatedVisit visit) => (visit.Patient, visit.Start);

    private static bool Prevents(Absence absence, DateOnly date, DatedVisit visit) =>
        (absence.Operator == visit.Operator || absence.Patient == visit.Patient)
        && DatedProblem.Clashes(absence.On(date)!.Value, visit.Start!.Value, 0);

    private static IEnumerable<DatedVisit> Visits(IEnumerable<Tour> tours, double since, double until) =>
        from tour in tours
        from stop in tour.Stops
        where stop.Start >= since && stop.Start < until
        select new DatedVisit(stop.Patient, stop.Need) { Operator = tour.Operator, Start = stop.Start };

    private static Plan PutBack(Plan plan, DatedVisit visit)
    {
        var stop = new Stop(visit.Patient, visit.Need, visit.Start!.Value);
        IEnumerable<Tour> tours = plan.Tours
            .Append(new Tour { Operator = visit.Operator!, Day = plan.Cover!.Date.Weekday(), Stops = [] })
            .DistinctBy(tour => tour.Operator);
        return plan with { Tours = [.. tours.Select(tour => tour with { Stops = [.. StopsOf(tour)] })] };

        IEnumerable<Stop> StopsOf(Tour tour) => tour.Stops
            .Where(other => (other.Patient, other.Need) != (stop.Patient, stop.Need))
            .Concat(tour.Operator == visit.Operator ? [stop] : []).OrderBy(one => one.Start);
    }

    private static string Digest(IEnumerable<Absence> away, DateOnly date)
    {
        IEnumerable<string> facts = away
            .Select(one => FormattableString.Invariant(
                $"{one.Operator}\n{one.Patient}\n{one.On(date)!.Value.From}\n{one.On(date)!.Value.To}"))
            .Order(StringComparer.Ordinal);
        return Convert.ToHexStringLower(SHA256.HashData(Payload.BytesOf(facts)), 0, 8);
    }
}

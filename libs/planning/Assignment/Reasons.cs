using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using Hhc.Planning.Routing;

namespace Hhc.Planning.Assignment;

/// <summary>Says why a finished standing week leaves visits out, and what would let each one in.</summary>
internal static class Reasons
{
    /// <summary>Where more patients than this lack a visit, each is told of one way in and not of several.</summary>
    private const int FewPatients = 30;

    /// <summary>Advice is tried for so many patients: the last, since that is where newcomers are listed.</summary>
    private const int MostAdvised = 100;

    private enum Depth
    {
        Estimate,
        OneWay,
        SeveralWays,
    }

    /// <summary>Both lists are in the problem's order. The snapshot must be lawful.</summary>
    public static (IReadOnlyList<UnassignedPatient> Unassigned, IReadOnlyList<MissedVisit> Missed) Explain(
        Snapshot snapshot)
    {
        Model model = snapshot.Model;
        PatientTerms[] lacking = Array.FindAll(
            model.Patients, patient => snapshot.VisitsOf[patient.Index] < model.Problem.Patients[patient.Index].Visits);
        if (lacking.Length == 0)
        {
            return ([], []);
        }

        snapshot = WithTotals(snapshot);
        Expectations expected = TimesOf(snapshot);
        ILookup<int, (NeedTerms Need, int Shift)> made = snapshot.Tours
            .SelectMany((tour, shift) => tour.Needs.Select(number => (Need: model.Needs[number], Shift: shift)))
            .Where(_ => model.Serve != ServePolicy.Patient).ToLookup(visit => visit.Need.Patient);
        List<UnassignedPatient> unassigned = [];
        List<MissedVisit> missed = [];
        foreach ((int index, PatientTerms patient) in lacking.Index())
        {
            Depth depth = lacking.Length <= FewPatients ? Depth.SeveralWays
                : index >= lacking.Length - MostAdvised ? Depth.OneWay
                : Depth.Estimate;
            var all = new Omission(snapshot, expected, patient, [.. made[patient.Index]]);
            MissedVisit[] own = [.. MissedOf(all, depth)];
            missed.AddRange(model.Serve == ServePolicy.Patient ? [] : own);
            if (all.Made.Length == 0)
            {
                unassigned.Add(new UnassignedPatient(own[0].Patient, own[0].Reason, own[0].Detail));
            }
        }

        return (unassigned, missed);
    }

    /// <summary>For one patient who gets no visit, however many others are left out.</summary>
    public static UnassignedPatient Explain(Snapshot snapshot, PatientTerms patient)
    {
        snapshot = WithTotals(snapshot);
        MissedVisit first = MissedOf(new Omission(snapshot, TimesOf(snapshot), patient, []), Depth.SeveralWays).First();
        return new UnassignedPatient(first.Patient, first.Reason, first.Detail);
    }

    public static Snapshot WithTotals(Snapshot snapshot) =>
        snapshot.Tours.Any(tour => tour is { Needs.Length: > 0, Totals: null }) ? snapshot.Measured() : snapshot;

    /// <summary>A standing week's times matter only where they tell which hours a visit has chosen.</summary>
    private static Expectations TimesOf(Snapshot snapshot) => new(snapshot, () =>
        Array.Exists(snapshot.Model.Needs, need => need.ChoiceDays != 0) ? Timetable.Of(snapshot) : []);

    private static IEnumerable<MissedVisit> MissedOf(Omission all, Depth depth)
    {
        int worked = all.Model.Operators.Aggregate(0, (days, op) => days | op.DayBits);
        Pattern week = all.Weeks.OrderBy(each => !each.FallsWithin(worked)).FirstOrDefault();
        Dictionary<ulong, Cause> causes = [];
        foreach (NeedTerms need in all.Needs)
        {
            ulong together = ServedWith(all, need);
            if (!causes.TryGetValue(together, out Cause? cause))
            {
                NeedTerms[] needs = Array.FindAll(all.Needs, other => (together & (1UL << other.Index)) != 0);
                causes[together] = cause = Why(all with { Needs = needs }, depth);
            }

            IEnumerable<Weekday?> days = need.Group == NeedTerms.NoGroup
                ? Enumerable.Repeat<Weekday?>(null, need.Visits)
                : Pattern.DaysIn(all.DaysMissed(need, week)).Cast<Weekday?>();
            foreach (Weekday? day in days)
            {
                yield return new MissedVisit(all.Patient.Id, need.Index, cause.Reason, cause.Detail) { Day = day };
            }
        }
    }

    /// <summary>A bit for the need, and for each that the policy does not serve it without.</summary>
    public static ulong ServedWith(Omission all, NeedTerms need)
    {
        return all.Model.Serve switch
        {
            ServePolicy.Patient => ulong.MaxValue,
            ServePolicy.Visit => need.Requires | (1UL << need.Index),
            _ => all.Needs.Where(other => HeadOf(other.Index) == HeadOf(need.Index))
                .Aggregate(0UL, (bits, other) => bits | (1UL << other.Index)),
        };

        int HeadOf(int index) => all.Patient.Needs[index].Link is { } link ? HeadOf(link) : index;
    }

    private static Cause Why(Omission omission, Depth depth)
    {
        var candidates = new Candidates(omission);
        Cause? obstacle = new Obstacles(omission, candidates).Find();
        Advice? advice = depth == Depth.Estimate ? null : new Advice(omission, candidates.Team(), obstacle?.Reason);
        Cause cause = obstacle ?? Crowding.Of(
            omission, candidates.Errands.Select(errand => errand.Allowed.First()).MaxBy(one => one.Lack), advice,
            isShared: candidates.Errands.Length > 1);
        return cause.With(advice?.Words(depth == Depth.SeveralWays));
    }
}

/// <summary>Why some visits are not made.</summary>
/// <param name="Reason">One of <see cref="UnassignedReasons"/>.</param>
/// <param name="Detail">For people.</param>
/// <param name="Hint">What may help, for where no change has been tried with success.</param>
internal sealed record Cause(string Reason, string Detail, string Hint = "Ask for less care, or add staff.")
{
    /// <summary>The same with advice, or else the hint, at the end of its detail.</summary>
    public Cause With(string? advice) => this with { Detail = $"{Detail} {advice ?? Hint}".TrimEnd() };
}

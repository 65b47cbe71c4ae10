using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Assignment;

/// <summary>Says why a finished plan leaves visits out, and what would let each one in.</summary>
internal static class Reasons
{
    /// <summary>Where more patients than this lack a visit, each is told of one way in and not of several.</summary>
    private const int FewPatients = 50;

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

        snapshot = snapshot.Tours.Any(tour => tour is { Needs.Length: > 0, Totals: null })
            ? snapshot.Measured()
            : snapshot;
        ILookup<int, (NeedTerms Need, int Shift)> made = snapshot.Tours
            .SelectMany((tour, shift) => tour.Needs.Select(number => (Need: model.Needs[number], Shift: shift)))
            .Where(_ => model.Serve != ServePolicy.Patient).ToLookup(visit => visit.Need.Patient);
        List<UnassignedPatient> unassigned = [];
        List<MissedVisit> missed = [];
        foreach (PatientTerms patient in lacking)
        {
            var all = new Omission(snapshot, patient, [.. made[patient.Index]]);
            MissedVisit[] own = [.. MissedOf(all, lacking.Length <= FewPatients)];
            missed.AddRange(model.Serve == ServePolicy.Patient ? [] : own);
            if (all.Made.Length == 0)
            {
                unassigned.Add(new UnassignedPatient(own[0].Patient, own[0].Reason, own[0].Detail));
            }
        }

        return (unassigned, missed);
    }

    private static IEnumerable<MissedVisit> MissedOf(Omission all, bool offersChoice)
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
                causes[together] = cause = Why(all with { Needs = needs }, offersChoice);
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
    private static ulong ServedWith(Omission all, NeedTerms need)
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

    private static Cause Why(Omission omission, bool offersChoice)
    {
        var candidates = new Candidates(omission);
        Cause? obstacle = new Obstacles(omission, candidates).Find();
        var advice = new Advice(omission, candidates, obstacle?.Reason);
        Cause cause = obstacle ?? advice.Crowding();
        return cause with { Detail = $"{cause.Detail} {advice.Words(offersChoice) ?? cause.Hint}".TrimEnd() };
    }
}

/// <summary>Why some visits are not made.</summary>
/// <param name="Reason">One of <see cref="UnassignedReasons"/>.</param>
/// <param name="Detail">For people.</param>
/// <param name="Hint">What to say where no change that was tried lets the visits in.</param>
internal sealed record Cause(string Reason, string Detail, string Hint = "Ask for less care, or add staff.");

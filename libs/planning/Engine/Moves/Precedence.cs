using Hhc.Planning.Calendars;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Engine;

/// <summary>
/// The last word on priorities. A search weighs them, and so could miss one visit for many lower ones. Here each visit
/// that is missed is tried with the lower ones out of its way, and those then take what room is left.
/// </summary>
internal sealed class Precedence(Worker worker)
{
    /// <summary>How many operators are tried alone, nearest first, before they are tried together.</summary>
    private const int Alone = 6;
    private const int Together = 60;

    private readonly Solution solution = worker.Solution;
    private readonly Model model = worker.Solution.Model;

    public static Snapshot Enforce(Snapshot snapshot, Prices prices, int seed)
    {
        if (!snapshot.Model.HasPriorities || snapshot.Sums.Missed == 0)
        {
            return snapshot;
        }

        Worker worker = new Worker(snapshot.Model, prices).Load(snapshot, Part.Whole(snapshot), (ulong)seed);
        worker.Meter.Reprice(1, prices.CareUtilization);
        var precedence = new Precedence(worker);
        foreach (int priority in snapshot.Model.Needs.Select(need => need.Priority).Distinct()
            .OrderDescending().SkipLast(1))
        {
            foreach (PatientTerms patient in worker.Solution.Patients
                .Select(patient => snapshot.Model.Patients[patient]))
            {
                while (worker.Solution.Lacks(patient) && precedence.MakeWay(patient, priority))
                {
                }
            }
        }

        return worker.Solution.ToSnapshot();
    }

    /// <summary>False where that gains the patient no visit of this priority.</summary>
    private bool MakeWay(PatientTerms patient, int priority)
    {
        NeedTerms[] lacking = Array.FindAll(patient.Needs, need => need.Priority == priority && Lack(need) > 0);
        int[] before = Lacks(patient, priority);
        bool HasGained() => Lacks(patient, priority).AsSpan().SequenceCompareTo(before) < 0;

        int[] crew =
        [
            .. lacking.SelectMany(need => (need.Course?.PinYields > 0 ? need.Course.Cover : need.Crew).Operators)
                .Distinct().OrderBy(op => Distance(op, patient)).Take(Together),
        ];
        foreach (int[] operators in crew.Take(Alone).Select(op => new[] { op }).Concat(crew.Length > 1 ? [crew] : []))
        {
            // The first trial shows which tours the visits take, so that the second disturbs no others.
            Mark mark = solution.Mark();
            WorkingTour[] wide = [.. operators.SelectMany(ToursOf)];
            WorkingTour[]? taken = Try(patient, priority, wide, mark) is not null && HasGained()
                ? [.. ToursWith(patient)]
                : null;
            solution.RollBack(mark);
            foreach (WorkingTour[] tours in taken is null ? [] : new[] { taken, wide })
            {
                if (Try(patient, priority, tours, mark) is { } ousted && HasGained() && PutBack(ousted, HasGained))
                {
                    Unpin(ousted);
                    return true;
                }

                solution.RollBack(mark);
            }
        }

        return false;
    }

    /// <summary>Returns the visits that were taken out; null where the rest is not lawful.</summary>
    private List<Ousted>? Try(PatientTerms patient, int priority, WorkingTour[] tours, in Mark mark)
    {
        List<Ousted> ousted =
        [
            .. from tour in tours.Union(ToursWith(patient))
               from number in tour.Needs.ToArray()
               let need = model.Needs[number]
               where (need.Patient == patient.Index || tours.Contains(tour)) && Yields(need, tour.Day, priority)
               from member in model.Patients[need.Patient].Needs
               where member.Group == need.Group && solution.IsMade(member, tour.Day)
               select new Ousted(
                   member, tour.Day, solution.TourOf(member, tour.Day)!.Operator, solution.HoursOf(member, tour.Day)),
        ];
        ousted = [.. ousted.Distinct()];
        ousted.ForEach(visit => solution.Remove(visit.Need, visit.Day));

        // The patient's own lower visits must not take the room back.
        NeedTerms[] resting = Array.FindAll(patient.Needs, need => need.IsServable && Yields(need, priority));
        Array.ForEach(resting, need => need.IsResting = true);
        bool isPlaced = ousted.Count > 0 && solution.Settle() && worker.Placer.Place(patient) && solution.Settle();
        Array.ForEach(resting, need => need.IsResting = false);
        return isPlaced && solution.Sums.Overload == 0 && solution.Sums.Faults <= mark.Sums.Faults ? ousted : null;
    }

    /// <summary>Told visits go back first, to their own operators and hours.</summary>
    /// <param name="ousted">The visits that were taken out.</param>
    /// <param name="hasGained">Placing the patient's own lower visits again can lose what was gained.</param>
    private bool PutBack(List<Ousted> ousted, Func<bool> hasGained)
    {
        foreach (Ousted visit in ousted.Where(visit => visit.Need.Course is not null && !IsFull(visit))
            .OrderByDescending(visit => (visit.Need.Priority, visit.Need.IsPinnedOn(visit.Day))))
        {
            if (!IsFull(visit))
            {
                worker.Placer.PlaceVisit(visit.Need, visit.Day, visit.Operator, visit.Hours);
            }
        }

        // A told visit that could not go back is free to go anywhere, and so are those that are linked to it.
        Ousted[] freed = [.. ousted.Where(visit => visit.Need.IsPinnedOn(visit.Day) && ousted.Exists(other =>
            (other.Need.Leader, other.Day) == (visit.Need.Leader, visit.Day)
                && !solution.IsMade(other.Need, other.Day)))];
        foreach ((NeedTerms need, int day, _, _) in freed)
        {
            solution.Remove(need, day);
            need.Course!.Pinned ^= 1UL << day;
        }

        bool isLawful = ousted.Select(visit => model.Patients[visit.Need.Patient]).Distinct()
            .OrderByDescending(patient => patient.Needs.Max(need => need.Priority))
            .All(patient => solution.Settle() && worker.Placer.Place(patient)) && solution.Settle()
            && solution.Sums.IsLawful && hasGained();
        Array.ForEach(freed, visit => visit.Need.Course!.Pinned |= isLawful ? 0 : 1UL << visit.Day);
        return isLawful;
    }

    private void Unpin(List<Ousted> ousted)
    {
        ousted.ForEach(visit => visit.Need.Course?.Owed &= ~(1UL << visit.Day));
        solution.Keep();
    }

    /// <summary>Whether the patient has all the visits that the day allows, or this one already.</summary>
    private bool IsFull(Ousted visit)
    {
        PatientTerms patient = model.Patients[visit.Need.Patient];
        return solution.IsMade(visit.Need, visit.Day)
            || (visit.Need.Leads && patient.VisitsPerDay <= patient.Needs.Count(
            need => need.Leads && (solution.IsMade(need, visit.Day) || Bits.Has(need.Course!.Past, visit.Day))));
    }

    private bool Yields(NeedTerms need, int day, int priority) => Yields(need, priority)
        && !Array.Exists(model.Patients[need.Patient].Needs, other =>
            other.Group == need.Group && Bits.Has(other.Course?.Locked ?? 0, day));

    /// <summary>A patient who is served whole counts as high as their highest need.</summary>
    private bool Yields(NeedTerms need, int priority) => model.Serve == ServePolicy.Patient
        ? Array.TrueForAll(model.Patients[need.Patient].Needs, other => other.Priority < priority)
        : need.Priority < priority;

    /// <summary>The visits that a patient lacks at each priority, from the highest down to one.</summary>
    private int[] Lacks(PatientTerms patient, int lowest) =>
    [
        .. Enumerable.Range(lowest, Limits.Priority + 1 - lowest).Reverse()
            .Select(priority => patient.Needs.Where(need => need.Priority == priority).Sum(Lack)),
    ];

    private int Lack(NeedTerms need) => !need.IsServable ? 0
        : need.Course is { } course
            ? Bits.Count(solution.Ledger.DueOf(model.Patients[need.Patient], need.Leader) & course.Open
                & ~solution.Ledger.Met(need))
            : need.Visits - Bits.Count(solution.FreeOf(need));

    private IEnumerable<WorkingTour> ToursOf(int op) =>
        Enumerable.Range(op * model.Stride, model.Stride).Select(solution.TourAt).Where(tour => tour.Count > 0);

    private IEnumerable<WorkingTour> ToursWith(PatientTerms patient) => patient.Needs
        .SelectMany(need => Enumerable.Range(0, model.Days).Select(day => solution.TourOf(need, day)))
        .OfType<WorkingTour>().Distinct();

    /// <summary>Those who come already are first, then those whose patients or base are nearest.</summary>
    private double Distance(int op, PatientTerms patient) => ToursOf(op)
        .Select(tour => tour.NeedAt(0).Patient).Append(model.Patients.Length + op)
        .Min(site => solution.OperatorOf(patient.Index) == op
            ? -1
            : model.Map.Separation(model.Sites[site], patient.Site));

    private sealed record Ousted(NeedTerms Need, int Day, int Operator, Hours Hours);
}

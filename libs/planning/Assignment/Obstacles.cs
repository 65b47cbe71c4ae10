using Hhc.Planning.Search;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Assignment;

/// <summary>What keeps a patient from being served even by an operator with nobody else to see.</summary>
internal sealed class Obstacles(Week week)
{
    private readonly Lazy<Shortcuts> shortcuts = new(() => new Shortcuts(week));

    /// <summary>How far an operator gets towards serving a patient alone, in the order of the checks.</summary>
    private enum Hurdle
    {
        Level,
        WorkingDays,
        Road,
        Clock,
        Capacity,
        Cleared,
    }

    /// <summary>Spares the search the patients whom no plan could serve. Those already in the draft stay.</summary>
    public void MarkHopeless(Draft draft)
    {
        int[] operatorOf = draft.OperatorOfPatients();
        for (int patient = 0; patient < operatorOf.Length; patient++)
        {
            week.Patients[patient].IsServable = operatorOf[patient] != PatientTerms.Nobody || HasHope(patient);
        }
    }

    /// <summary>Null where some operator could serve the patient alone.</summary>
    public UnassignedPatient? Find(int patient)
    {
        PatientTerms terms = week.Patients[patient];
        (Hurdle hurdle, OperatorTerms? op) = Furthest(terms, op => DirectTrip(op, terms));
        Patient who = week.Problem.Patients[patient];
        (string Reason, string Detail)? found = hurdle switch
        {
            _ when week.Operators.Length == 0 => (UnassignedReasons.NoSkill, "There are no operators. Add one."),
            Hurdle.Level => Competence.Lacking(week, who),
            _ when terms.Patterns.Length == 0 => (UnassignedReasons.NoPattern, PatternDetail(who)),
            Hurdle.WorkingDays => (UnassignedReasons.NoWorkingDay, DaysDetail(who, terms)),
            Hurdle.Road => (UnassignedReasons.Unreachable,
                "The travel times give no way there and back from the base of any operator who could serve this "
                + "patient. Fill in the missing legs, or check the patient's place."),
            Hurdle.Clock => (UnassignedReasons.Window, ClockDetail(who, terms, op!)),
            Hurdle.Capacity => (UnassignedReasons.NoCapacity, CapacityDetail(terms, op!)),
            _ => null,
        };
        return found is var (reason, detail) ? new UnassignedPatient(who.Id, reason, detail) : null;
    }

    public string PatternDetail(Patient patient)
    {
        int count = patient.Needs.Where(need => need.Link is null).Sum(need => need.Visits);
        string visits = Wording.Count(count, "visit");
        if (count > (long)week.Problem.Days.Count * patient.VisitsPerDay)
        {
            string most = patient.VisitsPerDay == 1 ? "one" : $"{patient.VisitsPerDay}";
            return $"Needs {visits}, at most {most} a day, and the days are {string.Join(", ", week.Problem.Days)}. "
                + "Plan more days or ask for fewer visits; or give each visit of a day its own need, and raise "
                + "visitsPerDay.";
        }

        return week.Problem.Patterns is null || patient.VisitsPerDay > 1
            ? $"No choice of days fits {visits} within the needs' days and minGapDays. Allow more days or less gap."
            : $"No row of patterns has exactly the {visits} needed at each level, within the needs' days and "
                + "minGapDays. Add such a row.";
    }

    /// <summary>
    /// A matrix may have a quicker way through other homes than the direct one, so it gets a second look.
    /// </summary>
    public bool HasHope(int patient)
    {
        PatientTerms terms = week.Patients[patient];
        Hurdle hurdle = Furthest(terms, op => DirectTrip(op, terms)).Hurdle;
        return hurdle == Hurdle.Cleared
            || (hurdle >= Hurdle.Road && week.Map.IsMatrix
                && Furthest(terms, _ => shortcuts.Value.Trip(patient)).Hurdle == Hurdle.Cleared);
    }

    /// <summary>The operator who gets furthest, and among those the one with most time to spare.</summary>
    private (Hurdle Hurdle, OperatorTerms? Operator) Furthest(PatientTerms patient, Func<OperatorTerms, Trip> tripOf)
    {
        (Hurdle Hurdle, long Spare, OperatorTerms? Operator) best = (Hurdle.Level, long.MinValue, null);
        foreach (OperatorTerms op in week.Operators)
        {
            if (!op.MayServe(patient))
            {
                continue;
            }

            (Hurdle hurdle, long spare) = op.HasDaysFor(patient)
                ? Try(op, patient, tripOf(op))
                : (Hurdle.WorkingDays, 0);
            if (hurdle == Hurdle.Cleared)
            {
                return (hurdle, op);
            }

            best = (hurdle, spare).CompareTo((best.Hurdle, best.Spare)) > 0 ? (hurdle, spare, op) : best;
        }

        return (best.Hurdle, best.Operator);
    }

    private static (Hurdle Hurdle, long Spare) Try(OperatorTerms op, PatientTerms patient, Trip trip)
    {
        if (trip.There >= Ticks.NoWay || trip.Back >= Ticks.NoWay)
        {
            return (Hurdle.Road, 0);
        }

        long onClock = long.MaxValue;
        long longest = 0;
        foreach (NeedTerms need in patient.Needs)
        {
            onClock = Math.Min(onClock, need.HasWindow ? SpareOnClock(op, need, trip) : long.MaxValue);
            longest = Math.Max(longest, need.Service);
        }

        long inDay = op.LongestDay - trip.There - longest - trip.Back;
        return onClock < 0 ? (Hurdle.Clock, onClock) : (inDay < 0 ? Hurdle.Capacity : Hurdle.Cleared, inDay);
    }

    private static long SpareOnClock(OperatorTerms op, NeedTerms need, Trip trip)
    {
        long start = Math.Max(op.Leaves + trip.There, need.Opens);
        return Math.Min(need.Closes - start, op.Returns - start - need.Service - trip.Back);
    }

    private Trip DirectTrip(OperatorTerms op, PatientTerms patient) => new(
        Ticks.Duration(week.Map.Minutes(op.Site, patient.Site)),
        Ticks.Duration(week.Map.Minutes(patient.Site, op.Site)));

    private static string DaysDetail(Patient patient, PatientTerms terms)
    {
        string who = patient.Operator is { } pin
            ? $"Is pinned to {Wording.Quote(pin)}, who does not work"
            : "No operator with the level works";
        return $"{who} all the days of any allowed week, such as {string.Join(", ", terms.Patterns[0].Days)}. "
            + "Add a working day, or allow other days.";
    }

    private string ClockDetail(Patient patient, PatientTerms terms, OperatorTerms op)
    {
        Trip trip = DirectTrip(op, terms);
        int index = Array.FindIndex(terms.Needs, need => need.HasWindow && SpareOnClock(op, need, trip) < 0);
        NeedTerms need = terms.Needs[index];
        long start = Math.Max(op.Leaves + trip.There, need.Opens);
        string miss = start > need.Closes
            ? $"arrives at {Clock(start)} at the earliest"
            : $"would be back at {Clock(start + need.Service + trip.Back)}, and the shift ends at {Clock(op.Returns)}";
        string window = need.Closes < Ticks.Never
            ? $"{Clock(need.Opens)} to {Clock(need.Closes)}"
            : $"from {Clock(need.Opens)}";
        return $"No shift reaches the window {window}{(patient.Needs.Count > 1 ? $" of need {index}" : "")}: "
            + $"{IdOf(op)} comes closest, and {miss}. Widen the window or a shift.";

        static string Clock(long ticks) => Wording.Clock(Ticks.ToMinutes(ticks));
    }

    private string CapacityDetail(PatientTerms terms, OperatorTerms op)
    {
        Trip trip = DirectTrip(op, terms);
        double needed = Ticks.ToMinutes(trip.There + terms.Needs.Max(need => need.Service) + trip.Back);
        return $"The visit with the way there and back takes {Math.Ceiling(needed)} minutes for {IdOf(op)}, who comes "
            + $"closest, and whose day has {Math.Floor(Ticks.ToMinutes(op.LongestDay))}. "
            + "Lengthen that day, or add an operator who starts nearer.";
    }

    private string IdOf(OperatorTerms op) => Wording.Quote(week.Problem.Operators[op.Index].Id);
}

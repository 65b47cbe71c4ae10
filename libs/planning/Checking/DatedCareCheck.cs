using static Hhc.Planning.Checking.Audit;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>The rules of when a patient is visited in a dated plan, and of what may be missed there.</summary>
internal sealed class DatedCareCheck(Audit audit)
{
    private readonly ILookup<string?, Absence> absences =
        (audit.Problem.Absences ?? []).ToLookup(absence => absence.Patient);

    /// <summary>A visit is held with any that it is linked to on its date.</summary>
    public static void HoldLinked(PatientRecord record)
    {
        (int, PlanDay) GroupOf(Visit visit) => (SameDayCheck.Head(record.Patient.Needs, visit.Need), visit.Day);
        if (!record.Visits.Exists(visit => visit.IsHeld))
        {
            return;
        }

        HashSet<(int, PlanDay)> held = [.. record.Visits.Where(visit => visit.IsHeld).Select(GroupOf)];
        for (int at = 0; at < record.Visits.Count; at++)
        {
            record.Visits[at] = record.Visits[at] with { IsHeld = held.Contains(GroupOf(record.Visits[at])) };
        }
    }

    /// <summary>Notes the lists that only a dated plan has.</summary>
    public void Note(Plan plan)
    {
        // The past may speak of people and needs that have since gone.
        foreach (OrderedVisit visit in plan.Cancelled)
        {
            Find(visit)?.Cancelled.Add(visit);
        }

        foreach (OrderedVisit visit in plan.Earlier)
        {
            Find(visit)?.Earlier.Add(visit);
        }

        HashSet<string> ids = [];
        IEnumerable<(string Patient, string? Id)> named = plan.Tours.SelectMany(tour => tour.Stops)
            .Select(stop => (stop.Patient, stop.Visit))
            .Concat(plan.Missed.Select(visit => (visit.Patient, visit.Visit)))
            .Concat(plan.Cancelled.Select(visit => (visit.Patient, visit.Visit)));
        foreach ((string patient, string? id) in named.Where(visit => visit.Id is not null && !ids.Add(visit.Id)))
        {
            audit.Report(patient, Rules.Coverage, $"has a visit with the id {Quote(id!)}, which another has too.");
        }
    }

    public void Run(PatientRecord record)
    {
        Patient patient = record.Patient;
        Absence[] away = [.. absences[patient.Id]];
        bool[] isAstray = new bool[patient.Needs.Count];
        foreach (Visit visit in record.Visits.Where(visit => !visit.IsFact))
        {
            isAstray[visit.Need] |= !CheckDate(patient, visit) | !CheckAbsences(patient, visit, away);
        }

        foreach (IGrouping<PlanDay, Visit> day in record.Visits.GroupBy(visit => visit.Day))
        {
            CheckDay(record, [.. day], isAstray);
        }

        var due = new DueCheck(audit, record, away);
        for (int need = 0; need < patient.Needs.Count; need++)
        {
            if (!isAstray[need] && due.Fault(need) is var (what, date))
            {
                audit.Report(patient.Id, Rules.Pattern, what, null, date is { } known ? PlanDay.Of(known) : null);
            }
        }

        if (audit.Problem.Policy.Serve != ServePolicy.Visit)
        {
            MissedCheck.CheckWhole(audit, record);
        }
    }

    private PatientRecord? Find(OrderedVisit visit) =>
        audit.Patients.GetValueOrDefault(visit.Patient) is { } record
        && record.Patient.Needs.ElementAtOrDefault(visit.Need) is not null ? record : null;

    private bool CheckDate(Patient patient, Visit visit)
    {
        Need need = patient.Needs[visit.Need];
        string? fault = visit.IsExemptFrom(Rules.Pattern) ? null
            : OpenDates.Outside(patient, need, visit.Day.Date!.Value)
                ?? (need.Days?.Contains(visit.Day.Day) == false ? "a weekday on which it may not fall" : null);
        if (fault is not null)
        {
            audit.Report(patient.Id, Rules.Pattern, $"gets need {visit.Need} on {visit.Day}, {fault}.", visit);
        }

        return fault is null;
    }

    private bool CheckAbsences(Patient patient, Visit visit, Absence[] away)
    {
        string? fault = visit.Clashes(patient, audit.Rota.AwayOn(visit.Operator, visit.Day))
            ? $"while operator {Quote(visit.Operator.Id)} is away."
            : visit.Clashes(patient, away.Select(one => one.ByTheClock(visit.Day.Date!.Value)).OfType<Window>())
                ? "while away."
                : null;
        if (fault is not null)
        {
            string what = $"is visited on {visit.Day} at {Time(visit.Start)}, {fault}";
            audit.Report(patient.Id, Rules.Absence, what, visit);
        }

        return fault is null;
    }

    private void CheckDay(PatientRecord record, List<Visit> visits, bool[] isAstray)
    {
        Patient patient = record.Patient;
        List<Visit> counted = visits.FindAll(visit => visit.IsFact || !visit.IsExemptFrom(Rules.Pattern));
        if (counted.Find(visit => !visit.IsFact && counted.Count(other => other.Need == visit.Need) > 1) is { } twice)
        {
            isAstray[twice.Need] = true;
            audit.Report(patient.Id, Rules.Pattern, $"has more than one visit for need {twice.Need} on {twice.Day}.",
                twice);
        }
        else if (counted.FindAll(visit => patient.Needs[visit.Need].Link is null) is var unlinked
            && unlinked.Count > patient.VisitsPerDay && unlinked.Find(visit => !visit.IsFact) is { } extra)
        {
            audit.Report(patient.Id, Rules.Pattern, $"has more than {PatternCheck.Most(patient)} on {extra.Day}.",
                extra);
        }

        foreach (Visit visit in visits.Where(visit => !visit.IsFact))
        {
            MissedCheck.CheckCompany(audit, patient, visit, need => !visits.Exists(other => other.Need == need)
                && !record.Earlier.Exists(other => other.Need == need && other.Date == visit.Due)
                && (need < visit.Need || OpenDates.Outside(patient, patient.Needs[need], visit.Due!.Value) is null));
        }
    }
}

using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>What a plan may leave out of a patient's care, and whether it lists all that it leaves out.</summary>
internal static class MissedCheck
{
    public static void Note(Audit audit, IReadOnlyList<MissedVisit> missed)
    {
        foreach (IGrouping<string, MissedVisit> own in missed.GroupBy(visit => visit.Patient))
        {
            if (!audit.Patients.TryGetValue(own.Key, out PatientRecord? record))
            {
                audit.Report(own.Key, Rules.Unknown, "is listed as missing visits, but is not in the problem.");
            }
            else if (audit.IsDated && own.Any(visit => visit.Date is null))
            {
                audit.Report(own.Key, Rules.Coverage, "is listed as missing a visit on no stated date.");
            }
            else if (!audit.IsDated && audit.Problem.Policy.Serve == ServePolicy.Patient)
            {
                audit.Report(own.Key, Rules.Coverage, "is listed as missing visits, but the policy serves patients "
                    + "whole or not at all. Set \"serve\" to \"need\" or \"visit\".");
            }
            else
            {
                ILookup<bool, MissedVisit> known =
                    own.ToLookup(visit => visit.Need >= 0 && visit.Need < record.Patient.Needs.Count);
                record.Missed.AddRange(known[true]);
                foreach (int need in known[false].Select(visit => visit.Need).Distinct())
                {
                    audit.Report(own.Key, Rules.Unknown, $"is listed as missing need {need}, but has no such need.");
                }
            }
        }
    }

    /// <summary>
    /// For a standing week that serves in part. Returns whether every visit is made or listed, so that the days can be
    /// judged.
    /// </summary>
    public static bool Run(Audit audit, PatientRecord record)
    {
        Patient patient = record.Patient;
        string[] faults = [.. Enumerable.Range(0, patient.Needs.Count).Select(i => Fault(record, i)).OfType<string>()];
        foreach (string fault in faults)
        {
            audit.Report(patient.Id, Rules.Coverage, fault);
        }

        if (audit.Problem.Policy.Serve == ServePolicy.Need)
        {
            CheckWhole(audit, record);
        }
        else
        {
            foreach (Visit visit in record.Visits)
            {
                CheckCompany(audit, patient, visit,
                    need => !record.Visits.Exists(other => other.Need == need && other.Day == visit.Day));
            }
        }

        return faults.Length == 0;
    }

    /// <summary>Nobody comes alone to a visit for two, and no follow-up is made without its first.</summary>
    /// <param name="audit">Takes the faults.</param>
    /// <param name="patient">Who is visited.</param>
    /// <param name="visit">A visit that is made.</param>
    /// <param name="isUnmade">Whether the need of that index goes without its visit on the same day.</param>
    public static void CheckCompany(Audit audit, Patient patient, Visit visit, Func<int, bool> isUnmade)
    {
        Need need = patient.Needs[visit.Need];
        foreach ((int index, Need other) in patient.Needs.Index())
        {
            if ((need.Link == index || other.With == visit.Need) && isUnmade(index))
            {
                audit.Report(patient.Id, need.After == index ? Rules.Order : Rules.Together,
                    $"gets need {visit.Need} without need {index} on {visit.Day}.", visit);
            }
        }
    }

    /// <summary>For a policy that serves a need, or a patient, whole or not at all.</summary>
    public static void CheckWhole(Audit audit, PatientRecord record)
    {
        bool byNeed = audit.Problem.Policy.Serve == ServePolicy.Need;
        int PartOf(int need) => byNeed ? SameDayCheck.Head(record.Patient.Needs, need) : 0;

        // Care that need not be given within the horizon takes no other care with it.
        bool MayWait(MissedVisit visit) => record.Patient.Needs[SameDayCheck.Head(record.Patient.Needs, visit.Need)]
            is { Once: true } first && audit.Problem.Horizon?.Last is { } last
            && !(first.Ends <= last || first.FirstBy <= last || record.Patient.Ends <= last);

        foreach (MissedVisit missed in record.Missed.Where(visit => !(visit.Date <= audit.Today) && !MayWait(visit))
            .DistinctBy(visit => PartOf(visit.Need)))
        {
            if (record.Visits.Find(visit => !visit.IsHeld && PartOf(visit.Need) == PartOf(missed.Need)) is { } made)
            {
                audit.Report(record.Patient.Id, Rules.Coverage, $"misses a visit for need {missed.Need} and gets one "
                    + $"for need {made.Need}, but the policy serves "
                    + $"{(byNeed ? "a need, with those linked to it," : "a patient")} whole or not at all.");
            }
        }
    }

    private static string? Fault(PatientRecord record, int need)
    {
        List<Visit> made = record.Visits.FindAll(visit => visit.Need == need);
        List<MissedVisit> missed = record.Missed.FindAll(visit => visit.Need == need);
        int due = record.Patient.Needs[need].Visits;
        int dayless = missed.Count(visit => visit.Day is null);
        if (made.Find(visit => missed.Exists(other => other.Day == visit.Day.Day)) is { } both)
        {
            return $"gets need {need} on {both.Day}, which is listed as missed.";
        }

        if (made.Count + missed.Count != due)
        {
            return $"gets {Count(made.Count, "visit")} for need {need} and is listed as missing {missed.Count}, "
                + $"but it takes {due} a week.";
        }

        return dayless > 0 && dayless < due
            ? $"misses a visit for need {need} on no stated day. Only a need that is wholly missed may go without days."
            : null;
    }
}

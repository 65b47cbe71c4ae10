using Hhc.Planning.Absences;
using Hhc.Planning.Validation;
using static Hhc.Planning.Checking.Audit;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>
/// The rules of a date's plan. Those of a day bind as ever, and so do absences. Those of the week do not: patterns,
/// continuity, the cap on operators, and a pin to someone who is away.
/// </summary>
internal static class CoverCheck
{
    /// <param name="problem">A valid problem.</param>
    /// <param name="plan">The plan of a date.</param>
    /// <param name="standing">Says which visits are due; null to judge only those that the plan has.</param>
    public static CheckResult Run(Problem problem, Plan plan, Plan? standing)
    {
        CoverPlanner.RequireStanding(problem);
        Cover cover = plan.Cover!;
        var dated = new DatedProblem(problem, cover.Date);
        HashSet<(string, int)> finished = Keys(cover.Finished);
        Problem day = dated.Of(plan.Tours);
        var audit = new Audit(day with
        {
            Policy = day.Policy with { Continuity = Continuity.None, MaxOperators = null },
            Patients = [.. day.Patients.Select(patient => Freed(dated, patient, finished))],
        });
        var tours = new TourCheck(audit, plan, null);
        foreach (Tour tour in plan.Tours)
        {
            tours.Walk(tour);
        }

        foreach (OperatorRecord record in audit.Operators.Values)
        {
            WorkingTimeCheck.Run(audit, record);
        }

        HashSet<(string, int)> unmade = Keys(cover.Uncovered.Concat(cover.Cancelled));
        foreach (PatientRecord record in audit.Patients.Values.Where(record => record.Visits.Count > 0))
        {
            CarerCheck.Run(audit, record);
            SameDayCheck.Run(audit, record);
            foreach (Visit visit in record.Visits)
            {
                CheckOnce(audit, record, visit, unmade);
                if (!finished.Contains((record.Patient.Id, visit.Need)))
                {
                    CheckOpen(audit, dated, cover, record.Patient, visit);
                    MissedCheck.CheckCompany(
                        audit, record.Patient, visit, need => unmade.Contains((record.Patient.Id, need)));
                }
            }
        }

        foreach (DatedVisit visit in cover.Cancelled.GroupBy(visit => visit.Patient)
            .Where(own => !IsAway(audit, dated, own)).SelectMany(own => own))
        {
            audit.Report(visit.Patient, Rules.Absence, $"is not away, but need {visit.Need} is cancelled.");
        }

        if (standing is not null)
        {
            CheckDue(audit, standing.Tours.Where(tour => tour.Day == dated.Day), finished, unmade);
        }

        PlanSummary figures = FigureCheck.Total(audit, cover.Uncovered.Count);
        FigureCheck.Compare(audit, plan.Summary, figures);
        return new CheckResult { Figures = figures, BrokenRules = audit.BrokenRules };
    }

    private static HashSet<(string, int)> Keys(IEnumerable<DatedVisit> visits) =>
        [.. visits.Select(visit => (visit.Patient, visit.Need))];

    /// <summary>A finished visit may have been covered for an absence that is since withdrawn.</summary>
    private static Patient Freed(DatedProblem dated, Patient patient, HashSet<(string, int)> finished) => patient with
    {
        Operator = null,
        Continuity = null,
        MaxOperators = null,
        Needs = [.. patient.Needs.Select((need, index) =>
            need with { Operator = finished.Contains((patient.Id, index)) ? null : dated.PinOf(patient, need) })],
    };

    private static void CheckOnce(Audit audit, PatientRecord record, Visit visit, HashSet<(string, int)> unmade)
    {
        if (!ReferenceEquals(record.Visits.Find(other => other.Need == visit.Need), visit))
        {
            audit.Report(record.Patient.Id, Rules.Coverage, $"gets need {visit.Need} twice.", visit.Operator.Id);
        }
        else if (unmade.Contains((record.Patient.Id, visit.Need)))
        {
            audit.Report(record.Patient.Id, Rules.Coverage, $"gets need {visit.Need}, which is listed as not made.");
        }
    }

    private static void CheckOpen(Audit audit, DatedProblem dated, Cover cover, Patient patient, Visit visit)
    {
        string op = visit.Operator.Id;
        string? fault = visit.Clashes(patient, dated.OperatorAway(op)) ? $"while operator {Quote(op)} is away."
            : visit.Clashes(patient, dated.PatientAway(patient.Id)) ? "while away."
            : visit.Start < cover.Now - Slack ? $"before {Clock(cover.Now!.Value)}, but that is not listed as finished."
            : null;
        if (fault is not null)
        {
            audit.Report(patient.Id, Rules.Absence, $"is visited at {Time(visit.Start)}, {fault}", visit);
        }
    }

    /// <summary>An absence that begins after midnight is a cause only for a visit that runs into it.</summary>
    private static bool IsAway(Audit audit, DatedProblem dated, IGrouping<string, DatedVisit> cancelled)
    {
        IReadOnlyList<Need> needs = audit.Patients.GetValueOrDefault(cancelled.Key)?.Patient.Needs ?? [];
        return dated.PatientAway(cancelled.Key).Any(away => away.From < Limits.DayMinutes || cancelled.Any(
            visit => visit.UsualStart + needs.ElementAtOrDefault(visit.Need)?.Minutes >= away.From));
    }

    private static void CheckDue(
        Audit audit, IEnumerable<Tour> usual, HashSet<(string, int)> finished, HashSet<(string, int)> unmade)
    {
        HashSet<(string Patient, int Need)> due =
        [
            .. usual.SelectMany(tour => tour.Stops).Select(stop => (stop.Patient, stop.Need))
                .Where(visit => visit.Need < audit.Patients.GetValueOrDefault(visit.Patient)?.Patient.Needs.Count),
        ];
        HashSet<(string Patient, int Need)> made =
            [.. audit.Patients.SelectMany(one => one.Value.Visits, (one, visit) => (one.Key, visit.Need))];
        foreach ((string patient, int need) in due.Except(made).Except(unmade))
        {
            audit.Report(patient, Rules.Coverage, $"is due need {need}, which is not made, uncovered or cancelled.");
        }

        foreach ((string patient, int need) in made.Except(due).Except(finished))
        {
            audit.Report(patient, Rules.Coverage, $"gets need {need}, which the standing week has on other days.");
        }
    }
}

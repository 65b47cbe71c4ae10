namespace Hhc.Planning.Checking;

/// <summary>Counts and prices a plan's visits by who makes each and when.</summary>
internal sealed class VisitTally
{
    /// <summary>What rounding a start to two decimals can add.</summary>
    private const double Rounding = 0.0051;

    private readonly Policy policy;
    private double pay;

    public VisitTally(Audit audit)
    {
        (policy, CountsNovelty) = (audit.Problem.Policy, audit.IsDated);
        pay = audit.Waiting * policy.Costs.Waiting;
        foreach (PatientRecord record in audit.Patients.Values)
        {
            foreach (Visit visit in record.Visits)
            {
                Add(record.Patient, visit);
            }

            AddNovelty(record, audit.IsDated);
        }
    }

    public int Count { get; private set; }

    public int Overskilled { get; private set; }

    public int Unpreferred { get; private set; }

    public int External { get; private set; }

    public double Lateness { get; private set; }

    public double MaxLateness { get; private set; }

    /// <summary>Whether the plan is dated or some patient has a team.</summary>
    public bool CountsNovelty { get; private set; }

    public int NewFaces { get; private set; }

    public int NewDays { get; private set; }

    /// <summary>Every cost but that of overtime, which depends on the roads.</summary>
    public double Cost => pay + (Unpreferred * policy.Costs.Unpreferred) + (Lateness * policy.Costs.Lateness)
        + (MaxLateness * policy.Costs.MaxLateness) + (NewFaces * policy.Costs.NewFace)
        + (NewDays * policy.Costs.NewDay);

    private void AddNovelty(PatientRecord record, bool isDated)
    {
        Continuity continuity = record.Patient.Continuity ?? policy.Continuity;
        if (!isDated && continuity != Continuity.Team)
        {
            return;
        }

        CountsNovelty = true;
        int faces = record.Visits.DistinctBy(visit => visit.Operator.Id).Count();
        NewFaces += continuity == Continuity.None ? 0 : Math.Max(0, faces - 1);
        foreach (IGrouping<int, Visit> own in isDated ? record.Visits.GroupBy(visit => visit.Need) : [])
        {
            int weekdays = own.DistinctBy(visit => visit.Due!.Value.DayOfWeek).Count();
            NewDays += Math.Max(0, weekdays - record.Patient.Needs[own.Key].Visits);
        }
    }

    private void Add(Patient patient, Visit visit)
    {
        (Operator op, Need need) = (visit.Operator, patient.Needs[visit.Need]);
        Count++;
        Overskilled += op.Skill > need.Skill ? 1 : 0;
        Unpreferred += patient.Prefers is [_, ..] wished && !wished.Contains(op.Id) ? 1 : 0;
        if (op.VisitCost is { } fee)
        {
            External++;
            pay += fee;
        }
        else if (policy.Costs.Levels is [.., double highest] levels)
        {
            pay += need.Minutes * (op.Skill <= levels.Count ? levels[op.Skill - 1] : highest);
        }

        if (policy.LatenessAllowed(need) > 0 && TourCheck.WindowOf(need, visit.Start) is var (_, closes)
            && visit.Start - closes > Rounding)
        {
            Lateness += visit.Start - closes;
            MaxLateness = Math.Max(MaxLateness, visit.Start - closes);
        }
    }
}

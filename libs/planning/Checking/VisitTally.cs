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
        policy = audit.Problem.Policy;
        pay = audit.Waiting * policy.Costs.Waiting;
        foreach (PatientRecord record in audit.Patients.Values)
        {
            foreach (Visit visit in record.Visits)
            {
                Add(record.Patient, visit);
            }
        }
    }

    public int Count { get; private set; }

    public int Overskilled { get; private set; }

    public int Unpreferred { get; private set; }

    public int External { get; private set; }

    public double Lateness { get; private set; }

    public double MaxLateness { get; private set; }

    /// <summary>Every cost but that of overtime, which depends on the roads.</summary>
    public double Cost => pay + (Unpreferred * policy.Costs.Unpreferred) + (Lateness * policy.Costs.Lateness)
        + (MaxLateness * policy.Costs.MaxLateness);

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

        if (need.Window is var (_, closes) && visit.Start - closes > Rounding && policy.LatenessAllowed(need) > 0)
        {
            Lateness += visit.Start - closes;
            MaxLateness = Math.Max(MaxLateness, visit.Start - closes);
        }
    }
}

using Hhc.Planning;
using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Travel;

namespace Hhc.Solvers.Bounds;

/// <summary>One need of one patient, in minutes.</summary>
internal sealed record Job(int Patient, Site Site, int Visits, double Service);

/// <summary>What any plan that misses no more visits than a given one must do, and the least that this takes.</summary>
internal sealed class Demand
{
    public Demand(Problem problem, int missedVisits)
    {
        Week = new Model(problem, null);
        HasOneOperatorEach = problem.Patients.All(
            patient => (patient.Continuity ?? problem.Policy.Continuity) == Continuity.Full);
        if (HasOneOperatorEach)
        {
            Hope.Mark(Snapshot.Empty(Week));
        }

        Jobs =
        [
            .. from patient in problem.Patients.Index()
               let terms = Week.Patients[patient.Index]
               where terms.IsServable
               from need in patient.Item.Needs
               select new Job(patient.Index, terms.Site, need.Visits, need.Minutes),
        ];
        int hopeless = problem.Patients.Sum(patient => patient.Visits) - Jobs.Sum(job => job.Visits);
        Spared = Math.Max(0, missedVisits - hopeless);
        Capacity = problem.Operators.Sum(problem.WeeklyCapacity);
        Service = LeastSum(job => job.Service);
        Site[] bases = [.. Week.Operators.Select(op => op.Site).Distinct()];
        Travel = LeastSum(job => ShortestLegTo(job, bases));
    }

    public Model Week { get; }

    public Job[] Jobs { get; }

    /// <summary>How many of the jobs' visits may be left out.</summary>
    public int Spared { get; }

    /// <summary>All operators' weekly minutes.</summary>
    public double Capacity { get; }

    /// <summary>The least minutes of care.</summary>
    public double Service { get; }

    /// <summary>The least travel: the shortest leg into each visit.</summary>
    public double Travel { get; }

    public bool HasOneOperatorEach { get; }

    /// <summary>The sum over all visits but the <see cref="Spared"/> dearest.</summary>
    public double LeastSum(Func<Job, double> value) =>
        Jobs.SelectMany(job => Enumerable.Repeat(value(job), job.Visits)).OrderDescending().Skip(Spared).Sum();

    private double ShortestLegTo(Job job, Site[] bases)
    {
        double least = double.PositiveInfinity;
        foreach (Site home in bases)
        {
            least = Math.Min(least, Week.Map.Minutes(home, job.Site));
        }

        foreach (Job other in Jobs)
        {
            least = other.Patient == job.Patient ? least : Math.Min(least, Week.Map.Minutes(other.Site, job.Site));
        }

        return double.IsFinite(least) ? least : 0;
    }
}

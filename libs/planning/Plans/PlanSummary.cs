using Hhc.Planning.Checking;

namespace Hhc.Planning;

/// <summary>
/// A plan's figures. They follow the problem's own travel times, so anyone can recompute them;
/// those named "expected" follow what was learned from history, and equal the others where there is none.
/// </summary>
public sealed record PlanSummary
{
    /// <summary>Minutes on the road, every way back included.</summary>
    public double Travel { get; init; }

    /// <summary>The highest weekly workload over weekly capacity.</summary>
    public double MaxUtilization { get; init; }

    /// <summary>The highest utilization minus the lowest.</summary>
    public double Imbalance { get; init; }

    /// <summary>Visits made by an operator above the visit's level.</summary>
    public int OverskilledVisits { get; init; }

    /// <summary>Minutes beyond capacity, summed over the tours.</summary>
    public double Overtime { get; init; }

    /// <summary>The tours' <see cref="Tour.Waiting"/>, summed; -1 in a plan that does not state it.</summary>
    public double Waiting { get; init; } = FigureCheck.NotStated;

    /// <summary>The visits made, one for each stop; -1 in a plan that does not state it.</summary>
    public int Visits { get; init; } = FigureCheck.NotStated;

    /// <summary>
    /// The operators beyond the first whom each patient sees, summed; -1 in a plan that does not state it.
    /// </summary>
    public int NewFaces { get; init; } = FigureCheck.NotStated;

    /// <summary>
    /// The weekdays beyond its visits a week on which each need falls, summed; -1 in a plan that does not state it.
    /// </summary>
    public int NewDays { get; init; } = FigureCheck.NotStated;

    /// <summary>The visits that are due and not made: those of the patients left out, and any others missed.</summary>
    public int UnassignedVisits { get; init; }

    /// <summary>Minutes by which visits start after their windows, summed.</summary>
    public double Lateness { get; init; }

    /// <summary>The most minutes by which one visit starts after its window.</summary>
    public double MaxLateness { get; init; }

    /// <summary>Visits to a patient who prefers other operators.</summary>
    public int UnpreferredVisits { get; init; }

    /// <summary>Visits made by external operators.</summary>
    public int ExternalVisits { get; init; }

    /// <summary>All that the policy's costs and external operators' visits come to, in minutes of travel.</summary>
    public double Cost { get; init; }

    /// <summary>The value of the policy's objective.</summary>
    public double Objective { get; init; }

    /// <summary><see cref="Travel"/> as history expects it.</summary>
    public double ExpectedTravel { get; init; }

    /// <summary><see cref="MaxUtilization"/> as history expects it.</summary>
    public double ExpectedMaxUtilization { get; init; }

    /// <summary><see cref="Imbalance"/> as history expects it.</summary>
    public double ExpectedImbalance { get; init; }

    /// <summary><see cref="Overtime"/> as history expects it.</summary>
    public double ExpectedOvertime { get; init; }

    /// <summary><see cref="Objective"/> as history expects it.</summary>
    public double ExpectedObjective { get; init; }
}

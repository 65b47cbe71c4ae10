using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Routing;

namespace Hhc.Planning.Absences;

/// <summary>
/// Who makes each visit of a date, and when. Every visit that can stay where it is expected does, and the others go
/// where they cost least. One that could stay changes operator only to make room for one that would be uncovered.
/// </summary>
internal sealed class CoveredDay
{
    /// <summary>The search runs by steps from a fixed seed, so that the same input gives the same plan.</summary>
    private const int StepsPerVisit = 60;
    private const int FewestSteps = 300;
    private const int MostSteps = 2000;

    private readonly Dictionary<DueVisit, (Duty Duty, double Start)> made = [];
    private readonly RestOfDay rest;
    private readonly Lazy<Solution> empty;

    public CoveredDay(Agenda agenda, CancellationToken cancel)
    {
        rest = new RestOfDay(agenda);
        empty = new(() => Solution.Of(Snapshot.Empty(rest.Model)));
        Snapshot found = Search(rest.Load(), cancel);
        Dictionary<string, Tour> ahead = Timetable.Of(found).ToDictionary(tour => tour.Operator);
        foreach ((int op, Duty duty) in agenda.Duties.Index())
        {
            DueVisit[] visits = rest.VisitsOf(found, op);
            Tour? later = ahead.GetValueOrDefault(duty.Id);
            Call[] calls = [.. visits.Zip(later?.Stops ?? [], (visit, stop) => visit.At(stop.Start))];
            if (rest.Pasts[op].With(calls, later, agenda.Dated.Day, duty.Pace) is { } tour)
            {
                Tours.Add(tour);
                foreach ((DueVisit visit, Stop stop) in rest.Finished(duty).Concat(visits).Zip(tour.Stops))
                {
                    made[visit] = (duty, stop.Start);
                }
            }
        }
    }

    public List<Tour> Tours { get; } = [];

    /// <summary>Null for a visit that is not covered.</summary>
    public Duty? OwnerOf(DueVisit visit) => made.GetValueOrDefault(visit).Duty;

    public double StartOf(DueVisit visit) => made[visit].Start;

    /// <summary>Whether an operator with nothing else left to do would have the time for a visit.</summary>
    public bool FitsAlone(Duty duty, DueVisit visit) => rest.FitsAlone(empty.Value, duty, visit);

    private static Snapshot Search(Snapshot loaded, CancellationToken cancel)
    {
        var options = new PlanOptions
        {
            Iterations = Math.Clamp(StepsPerVisit * loaded.Waiting.Length, FewestSteps, MostSteps),
            Threads = 1,
        };
        (Snapshot found, _) =
            AssignmentStage.Improve(loaded, keeping: true, RoomPolicy.Never, options, Budget.Of(options), cancel);
        cancel.ThrowIfCancellationRequested();
        return found;
    }
}

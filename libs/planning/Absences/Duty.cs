using Hhc.Planning.Travel;

namespace Hhc.Planning.Absences;

/// <summary>One operator on the date.</summary>
internal sealed class Duty(DatedProblem dated, Operator op, Site home, IEnumerable<Tour> week)
{
    public Operator Operator => op;

    public string Id => op.Id;

    public Site Home => home;

    public Window[] Away { get; } = dated.OperatorAway(op.Id);

    public bool IsAtWork { get; } = dated.Works(op) && !dated.IsAwayAllDay(op);

    /// <summary>Expected over map minutes, as the standing week has them: all that it shows of history.</summary>
    public double Pace { get; } = PaceOf([.. week.Where(tour => tour.Day == dated.Day)]) ?? PaceOf([.. week]) ?? 1;

    /// <summary>The tour that they expect to drive; null for none.</summary>
    public Tour? Expected { get; set; }

    public bool IsQualifiedFor(DueVisit visit)
    {
        int level = dated.Problem.Policy.LevelOf(visit.Patient, visit.Need);
        return (dated.Problem.Policy.Skills == SkillPolicy.Independent ? op.Skill == level : op.Skill >= level)
            && op.IsQualifiedIn(visit.Need.Qualifications ?? []);
    }

    public bool IsAcceptedFor(DueVisit visit) =>
        (visit.Pin ?? op.Id) == op.Id && visit.Patient.Refuses?.Contains(op.Id) != true;

    public bool IsAwayFor(DueVisit visit, double start) =>
        Away.Any(away => DatedProblem.Clashes(away, start, visit.Need.Minutes));

    /// <summary>Where a visit comes in the tour that they expect. It orders visits that were told one start.</summary>
    public int PlaceOf(DueVisit visit) =>
        Expected?.Stops.TakeWhile(stop => (stop.Patient, stop.Need) != (visit.Patient.Id, visit.Index)).Count() ?? 0;

    private static double? PaceOf(Tour[] tours) => tours.Sum(tour => tour.Travel ?? 0) is > 0 and var travel
        && tours.Sum(tour => tour.ExpectedTravel ?? tour.Travel ?? 0) is > 0 and var expected
            ? expected / travel
            : null;
}

using Hhc.Planning.Assignment;
using Hhc.Planning.Routing;
using Hhc.Planning.Search;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Visits;

/// <summary>
/// Lets the first search, which is several times faster, sketch a week as if it had none of the rules. Whatever then
/// breaks one is shed when the sketch is loaded.
/// </summary>
internal static class HeadStart
{
    /// <summary>Of the time or the steps.</summary>
    private const double BudgetShare = 0.4;

    /// <summary>Smaller weeks are solved as well without.</summary>
    private const int LeastPatients = 100;

    /// <summary>
    /// A sketch does more harm than good where it misjudges more than this share of the visits, or of the staff.
    /// </summary>
    private const double MostMisjudged = 0.05;

    /// <summary>Null where a sketch would not pay.</summary>
    public static (StartingPoint Start, long Steps)? Sketch(
        Problem problem, PlanOptions options, TravelCorrection? correction, CancellationToken cancel)
    {
        double most = MostMisjudged * problem.Patients.Sum(patient => patient.Visits);
        if (problem.Patients.Count < LeastPatients
            || problem.Operators.Count(op => op.IsExternal) > MostMisjudged * problem.Operators.Count
            || problem.Patients.Where(one => IsTied(one) || one.Prefers?.Count > 0).Sum(one => one.Visits) > most)
        {
            return null;
        }

        // Some care is possible only through the rules, such as daily visits by staff who work five days.
        var week = new Week(Plain(problem), correction);
        new Obstacles(week).MarkHopeless(Draft.Empty(week));
        if (week.Patients.Where(patient => !patient.IsServable).Sum(patient => patient.Visits) > most)
        {
            return null;
        }

        options = options with
        {
            Time = options.Time * BudgetShare,
            Iterations = (long?)(options.Iterations * BudgetShare),
            Progress = options.Progress is { } whole ? new Stretch(whole, 0, BudgetShare) : null,
        };
        (Draft draft, long steps) = AssignmentStage.Search(week, options, Budget.Of(options), null, cancel);
        return (new StartingPoint([.. Timetable.Of(draft)], Freedom.All), steps);
    }

    /// <summary>Where the search that follows a sketch reports its progress.</summary>
    public static IProgress<PlanProgress>? Remainder(IProgress<PlanProgress>? whole) =>
        whole is null ? null : new Stretch(whole, BudgetShare, 1);

    private static bool IsTied(Patient patient) =>
        patient.MayHaveSeveralADay || patient.Needs.Any(need => need.Link is not null);

    private static Problem Plain(Problem problem) => problem with
    {
        Policy = problem.Policy with { Continuity = Continuity.Full, Windows = WindowPolicy.Hard, Costs = new Costs() },
        Operators = [.. problem.Operators.Select(Plain)],
        Patients = [.. problem.Patients.SelectMany(one => IsTied(one) ? StandIns(one) : [one]).Select(Plain)],
    };

    private static Operator Plain(Operator op) =>
        op with { Break = null, Overtime = 0, VisitCost = null, Days = op.IsExternal ? [] : op.Days };

    private static Patient Plain(Patient patient) => patient with
    {
        Prefers = null,
        Continuity = null,
        Operator = patient.Needs.Select(need => need.Operator).FirstOrDefault(pin => pin is not null)
            ?? patient.Operator,
        Needs = [.. patient.Needs.Select(need => need with { Operator = null, MaxLateness = null })],
    };

    /// <summary>One for each need. They keep room free near the patient, and are unknown to the real week.</summary>
    private static IEnumerable<Patient> StandIns(Patient patient) => patient.Needs.Select((need, index) => patient with
    {
        Id = $"\0{index} {patient.Id}",
        Location = patient.Location.OwnedBy(patient.Id),
        VisitsPerDay = 1,
        Operator = need.Link is null ? patient.Operator : null,
        Needs = [need with { With = null, After = null, Gap = null }],
    });

    /// <summary>Shows one search's progress as a part of the whole.</summary>
    private sealed class Stretch(IProgress<PlanProgress> whole, double from, double to) : IProgress<PlanProgress>
    {
        public void Report(PlanProgress value) => whole.Report(value with { Done = double.Lerp(from, to, value.Done) });
    }
}

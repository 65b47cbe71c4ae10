using Hhc.Planning.Assignment;
using Hhc.Planning.Estimation;
using Hhc.Planning.Live;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Services.Assigner.Deciding;

/// <summary>
/// The short solves on one problem. None moves a patient from an operator who can still serve them, unasked,
/// and none lets what was learned take a visit away.
/// </summary>
internal sealed class Solves(Problem problem, TravelCorrection? correction, CancellationToken cancel)
{
    private const int StepsForOne = 200;
    private const int StepsForEachOther = 5;
    private const int MostSteps = 4000;
    private const double Rounding = 1e-5;

    /// <summary>Making room costs a search for each newcomer, which a district under load cannot afford.</summary>
    private const int MostGivenRoom = 5;

    /// <summary>
    /// The share of an operator's capacity given up each time that the router sends their caseload back.
    /// </summary>
    private const double SqueezeShare = 0.05;

    public static HashSet<string> Served(Plan week) =>
        [.. week.Tours.SelectMany(tour => tour.Stops).Select(stop => stop.Patient)];

    /// <summary>
    /// Keeps the week, drops those who left, and places those who are new, unassigned or no longer fit.
    /// </summary>
    public Plan Keep(Plan week) => Keep(problem, week);

    /// <summary>The same on a new model. Days that it expects to run over are mended where nobody loses.</summary>
    public Plan Adopt(Plan week) => Keep(problem, week, mendsAll: true);

    /// <summary>
    /// Places the newcomers alone. No room has appeared, so the unassigned are not searched for again.
    /// </summary>
    public Plan Admit(Plan week, HashSet<string> newcomers) =>
        Neighbourhood.Solve(problem, week, newcomers, Admit) ?? Admit(problem, week);

    /// <summary>
    /// Gives one part of a patient's care to the operator chosen, on the days chosen where they fit. Otherwise it only
    /// warns.
    /// </summary>
    public Plan Move(Plan week, PatientMoved move)
    {
        if (problem.Patients.FirstOrDefault(one => one.Id == move.Patient) is not { } patient
            || CareParts.With(problem.Policy, patient, move.Need ?? 0) is not { } part)
        {
            return week;
        }

        Weekday[] days = [.. move.Days.Select(Enum.Parse<Weekday>)];
        Plan? moved = (days.Length > 0 ? TryMove(week, OnDays(patient, days), part, move.Operator) : null)
            ?? TryMove(week, patient, part, move.Operator);
        string misfit = $"Patient {Quote(patient.Id)} does not fit";
        string[] warning =
            moved is null ? [$"{misfit} the week of operator {Quote(move.Operator)}, as was asked."]
            : days.Length > 0 && Only(moved, id => id == patient.Id).Any(IsOnOtherDay)
                ? [$"{misfit} the days chosen, and is visited on others."]
            : [];
        return (moved ?? week) with { Warnings = [.. week.Warnings, .. warning] };

        bool IsOnOtherDay(Tour tour) => tour.Stops.Count > 0 && !days.Contains(tour.Day);
    }

    /// <summary>
    /// Plans as if some operators had less capacity, so that what the router refused cannot come back.
    /// </summary>
    public Plan Squeeze(Plan week, IReadOnlyDictionary<string, int> refusals)
    {
        IEnumerable<Operator> operators = problem.Operators.Select(op =>
            op with { Capacity = op.Capacity * Math.Pow(1 - SqueezeShare, refusals.GetValueOrDefault(op.Id)) });
        return Keep(problem with { Operators = [.. operators] }, week);
    }

    /// <summary>
    /// Lays a long search's week over the current one. Patients admitted or moved since it began stay where they are.
    /// Null where the result is no better, drops a visit that is made now, or moves a patient without leave.
    /// </summary>
    public Plan? Rebase(Plan current, Proposal proposal, bool reassign)
    {
        Dictionary<string, string> now = Proposal.CarersIn(current);
        bool IsAsBefore(string patient) => now.GetValueOrDefault(patient) == proposal.Basis.GetValueOrDefault(patient);
        IEnumerable<Tour> tours = Only(proposal.Plan, IsAsBefore)
            .Concat(Only(current, patient => !IsAsBefore(patient)))
            .GroupBy(tour => (tour.Operator, tour.Day))
            .Select(day =>
                day.First() with { Stops = [.. day.SelectMany(tour => tour.Stops).OrderBy(stop => stop.Start)] });
        Plan rebased = Keep(new Plan { Tours = [.. tours] }) with { Method = proposal.Plan.Method };

        bool isFair = !PlanDiff.TakesVisits(current, rebased)
            && (reassign || PlanDiff.OfCare(current, rebased).All(change => change.Kind != ChangeKinds.Operator));
        return isFair && IsNoWorse(rebased, current) ? rebased : null;
    }

    private static IEnumerable<Tour> Only(Plan week, Func<string, bool> kept) =>
        week.Tours.Select(tour => tour with { Stops = [.. tour.Stops.Where(stop => kept(stop.Patient))] });

    public static Patient OnDays(Patient patient, Weekday[] days) => patient with
    {
        Needs = [.. patient.Needs.Select(need => need with { Days = [.. days.Intersect(need.Days ?? days)] })],
    };

    /// <summary>A week that has been stored has rounded figures, which must not decide a tie.</summary>
    public static bool CostsNoMore(PlanSummary one, PlanSummary other) =>
        Math.Abs(one.ExpectedObjective - other.ExpectedObjective) > Rounding * Math.Max(1, other.ExpectedObjective)
            ? one.ExpectedObjective < other.ExpectedObjective
            : one.ExpectedTravel <= other.ExpectedTravel * (1 + Rounding);

    /// <summary>Visits count first, then days that run over or lack their margin, and then the objective.</summary>
    private bool IsNoWorse(Plan one, Plan other)
    {
        (int, (double, int)) Care(Plan week) =>
            (Figures(week).UnassignedVisits, new Outlook(problem, correction, week.Tours).Trouble);
        return Care(one).CompareTo(Care(other)) is not 0 and int order
            ? order < 0
            : CostsNoMore(Figures(one), Figures(other));
    }

    private PlanSummary Figures(Plan week) =>
        PlanAssembly.Assemble(problem, week.Tours, week.Unassigned, correction, week.Missed).Summary!;

    /// <summary>
    /// Solves with the patient pinned, and then once more by the real rules, which the pin must not loosen.
    /// </summary>
    private Plan? TryMove(Plan week, Patient patient, int[] part, string to)
    {
        // A pin on a need would tie a plain week's tours, so the patient's own is used where it will do.
        Need Pinned(Need need, int index) => part.Contains(index) ? need with { Operator = to } : need;
        Patient pinned = CareRules.TieTours(problem)
            ? patient with { Needs = [.. patient.Needs.Select(Pinned)] }
            : patient with { Operator = to };
        Problem forced =
            problem with { Patients = [.. problem.Patients.Select(one => one.Id == patient.Id ? pinned : one)] };
        Plan moved = Keep(Keep(forced, week));
        IEnumerable<string> carers = moved.Tours
            .Where(tour => tour.Stops.Any(stop => stop.Patient == patient.Id && part.Contains(stop.Need)))
            .Select(tour => tour.Operator);
        return carers.Distinct().SequenceEqual([to]) && !PlanDiff.TakesVisits(week, moved) ? moved : null;
    }

    private Plan Admit(Problem rules, Plan week)
    {
        HashSet<string> leftOut = [.. week.Unassigned.Select(one => one.Patient)];
        Problem rest = rules with { Patients = [.. rules.Patients.Where(one => !leftOut.Contains(one.Id))] };
        Plan plan = Keep(rest, week with { Unassigned = [] });
        return plan with
        {
            Unassigned = [.. week.Unassigned, .. plan.Unassigned],
            Missed = [.. week.Missed.Where(visit => leftOut.Contains(visit.Patient)), .. plan.Missed],
        };
    }

    private Plan Keep(Problem rules, Plan week, bool mendsAll = false)
    {
        using var solving = new Solving("assign");
        int loose = rules.Patients.Count - Served(week).Count - week.Unassigned.Count;
        long steps = Math.Clamp(StepsForOne + (StepsForEachOther * (loose - 1L)), StepsForOne, MostSteps);
        var options = new PlanOptions { Iterations = steps, Threads = 1 };
        var start = new StartingPoint(week.Tours, loose <= MostGivenRoom ? Freedom.Room : Freedom.None);
        Plan plan = new Safeguard(rules, correction, options, cancel) { MendsAll = mendsAll }
            .Around(week.Tours, eased => AssignmentStage.Run(rules, options, eased, cancel, start));
        cancel.ThrowIfCancellationRequested();
        return plan;
    }
}

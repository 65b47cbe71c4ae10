using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>A problem of one patient and a few operators, perhaps with some rules eased.</summary>
/// <param name="Problem">The team comes first among its operators.</param>
/// <param name="MayOverload">Whether days may run over capacity, by as little as can be.</param>
/// <param name="Releases">Whether other patients' locked visits are released.</param>
internal sealed record Setting(Problem Problem, bool MayOverload = false, bool Releases = false)
{
    public Setting With(Func<Patient, Patient> change) =>
        this with { Problem = Problem with { Patients = [change(Problem.Patients[0])] } };

    public Setting WithNeed(int index, Func<Need, Need> change) => With(patient =>
        patient with { Needs = [.. patient.Needs.Select((need, at) => at == index ? change(need) : need)] });

    public Setting WithOperators(Func<Operator, Operator> change) =>
        this with { Problem = Problem with { Operators = [.. Problem.Operators.Select(change)] } };

    public Setting WithPolicy(Func<Policy, Policy> change) =>
        this with { Problem = Problem with { Policy = change(Problem.Policy) } };
}

/// <summary>One of the patient's visits after a trial.</summary>
/// <param name="Need">In the trial's model, as the shift is.</param>
/// <param name="Shift">Where it is made.</param>
/// <param name="Overload">The ticks by which its tour is over capacity.</param>
/// <param name="WeekRoom">The ticks that the operator's week has left.</param>
/// <param name="IsNew">False for one that a dated plan makes in that shift already.</param>
internal readonly record struct TrialVisit(NeedTerms Need, Shift Shift, long Overload, long WeekRoom, bool IsNew)
{
    public int Operator => Shift.Operator.Index;

    public int Day => Shift.Day;
}

/// <summary>
/// Lets the engine place what a plan omits, in a setting. Everyone else's visits stay in their tours and their order,
/// and linked ones at their times, so what fits here fits in the whole plan.
/// </summary>
internal sealed class Trial
{
    private const double OverloadPrice = 1e3;
    private const double MissPrice = 1e14;

    /// <summary>The placer leaves some choices to chance, unless the patient is plain.</summary>
    private const int Attempts = 4;

    /// <summary>What even the smallest trial costs, in the units of <see cref="Work"/>.</summary>
    private const int LeastWork = 100;

    private readonly Omission omission;
    private readonly int[] team;
    private readonly Dictionary<(double ToldMinutes, bool Releases), Excerpt> excerpts = [];

    public Trial(Omission omission, int[] team)
    {
        (this.omission, this.team) = (omission, team);
        Problem problem = omission.Problem;
        Operator[] staff = Array.ConvertAll(team, op => problem.Operators[op]);
        AsItIs = new Setting(problem with
        {
            Operators = staff,
            Patients = [omission.Patient],
            Absences = problem.Absences?.Where(away =>
                away.Patient == omission.Patient.Id || Array.Exists(staff, op => op.Id == away.Operator)).ToArray(),
        });
    }

    public Setting AsItIs { get; }

    /// <summary>The patients and the shifts of all the models that were built, which is what trials cost.</summary>
    public int Work { get; private set; }

    /// <summary>All the patient's visits once those that are omitted are made; else null.</summary>
    public TrialVisit[]? Whole(Setting setting) => Run(setting, (solution, visits) => omission.Model.IsDated
        ? Array.TrueForAll(omission.Terms.Needs, need => Gains(solution, need))
        : Array.TrueForAll(
            omission.Needs, need => visits.Count(visit => visit.Need.Index == need.Index) == need.Visits));

    /// <summary>The same, where any visit will do.</summary>
    public TrialVisit[]? Some(Setting setting) => Run(setting, (_, visits) => visits.Length > omission.Made.Length);

    /// <summary>Whether a need on dates lacks as many fewer visits as are wanted, on whichever days.</summary>
    private bool Gains(Solution solution, NeedTerms was)
    {
        (NeedTerms need, ulong wanted) = (solution.Model.Needs[was.Index], omission.Wanted[was.Index]);
        int gain = Bits.Count(solution.Ledger.Made(need)) - Bits.Count(omission.Snapshot.Ledger.Made(was));
        if (!need.IsServable || (wanted == 0 && (!was.IsServable || was.Course!.MayWait)))
        {
            return wanted == 0 && gain >= 0;
        }

        ulong lacking = solution.Ledger.DueOf(solution.Model.Patients[0], need.Leader) & need.Course!.Open
            & ~solution.Ledger.Met(need);
        return gain >= (wanted == 0 ? 0 : 1) && (was.IsServable
            ? Bits.Count(lacking) <= Bits.Count(omission.Missed[was.Index] & ~wanted)
            : (lacking & solution.Model.Ahead) == 0);
    }

    private TrialVisit[]? Run(Setting setting, Func<Solution, TrialVisit[], bool> isEnough)
    {
        (double, bool) holds = (setting.Problem.Policy.ToldMinutes, setting.Releases);
        if (!excerpts.TryGetValue(holds, out Excerpt? excerpt))
        {
            excerpts[holds] = excerpt = new Excerpt(omission, team, setting);
        }

        Snapshot start = excerpt.Compile(setting);
        start = start.Model.IsDated ? WithoutHopeless(start, setting) : start;
        (Model model, PatientTerms patient) = (start.Model, start.Model.Patients[0]);
        Work += LeastWork + model.Patients.Length + model.Shifts.Length;

        // Easing one need's days can tighten the usual spread of another, and so outlaw visits that are made.
        (NeedTerms, int)[] made = [.. omission.Made.Select(visit => (patient.Needs[visit.Need.Index], visit.Shift))];
        if (model.Operators.Length == 0 || !patient.IsServable
            || (!model.IsDated && Omission.WeeksWith(patient, made).Length == 0))
        {
            return null;
        }

        Worker worker = new Worker(model, new Prices(model, Objective.Travel)).Load(start, Part.Whole(start), 0);
        Solution solution = worker.Solution;
        (solution.HasLeeway, worker.Meter.MissPrice) = (setting.MayOverload, MissPrice);
        Array.ForEach(solution.Tours, tour => tour.OverloadPrice = OverloadPrice);
        for (int left = patient.IsPlain ? 1 : Attempts; left > 0; left--)
        {
            Mark mark = solution.Mark();
            if (worker.Placer.Place(patient) && solution.Settle() && solution.Sums.Faults == 0
                && (setting.MayOverload || solution.Sums.IsLawful)
                && VisitsIn(solution, start) is var visits && isEnough(solution, visits))
            {
                return visits;
            }

            solution.RollBack(mark);
        }

        return null;
    }

    /// <summary>A replan does not look for what it deems hopeless, and so neither may a trial.</summary>
    private static Snapshot WithoutHopeless(Snapshot start, Setting setting)
    {
        Shift[] shifts = start.Model.Shifts;
        Shift[] stated = [.. shifts];
        for (int at = 0; at < shifts.Length && setting.MayOverload; at++)
        {
            shifts[at] = shifts[at] with { Capacity = ShiftTerms.Unlimited };
        }

        Snapshot marked = DatedHope.Mark(start);
        stated.CopyTo(shifts, 0);
        return marked;
    }

    private static TrialVisit[] VisitsIn(Solution solution, Snapshot start) =>
    [
        .. from need in solution.Model.Patients[0].Needs
           from day in Enumerable.Range(0, solution.Model.Days)
           let tour = solution.TourOf(need, day)
           where tour is not null
           select new TrialVisit(
               need, tour.Shift, tour.Totals.Overload, solution.WeekRoomOf(tour),
               !solution.Model.IsDated || !start.Tours[tour.Index].Needs.Contains(need.Number)),
    ];
}

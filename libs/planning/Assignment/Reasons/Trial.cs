using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Assignment;

/// <summary>A problem of one patient and a few operators, perhaps with some rules eased.</summary>
/// <param name="Problem">The team comes first among its operators.</param>
/// <param name="MayOverload">Whether days may run over capacity, by as little as can be.</param>
internal sealed record Setting(Problem Problem, bool MayOverload = false)
{
    public Setting With(Func<Patient, Patient> change) =>
        this with { Problem = Problem with { Patients = [change(Problem.Patients[0])] } };

    public Setting WithNeed(int index, Func<Need, Need> change) => With(patient =>
        patient with { Needs = [.. patient.Needs.Select((need, at) => at == index ? change(need) : need)] });

    public Setting WithOperators(Func<Operator, Operator> change) =>
        this with { Problem = Problem with { Operators = [.. Problem.Operators.Select(change)] } };
}

/// <summary>One of the patient's visits after a trial, with the ticks by which its tour is over capacity.</summary>
internal readonly record struct TrialVisit(NeedTerms Need, int Operator, int Day, long Overload);

/// <summary>
/// Lets the engine place what a plan omits, in a setting. Everyone else's visits stay in their tours and their order,
/// and linked ones at their times, so what fits here fits in the whole plan.
/// </summary>
internal sealed class Trial
{
    /// <summary>The level of other patients' visits. Nobody holds it, so the engine leaves them alone.</summary>
    private const int Untouchable = Limits.Skill + 1;
    private const double OverloadPrice = 1e3;
    private const double MissPrice = 1e14;

    /// <summary>The placer leaves some choices to chance, unless the patient is plain.</summary>
    private const int Attempts = 4;

    private readonly Omission omission;
    private readonly List<Patient> others = [];
    private readonly Dictionary<(int Need, int Floor), int> numbers = [];
    private readonly Dictionary<string, PatientCorrection> learned = [];
    private readonly FrozenTour[] tours;

    public Trial(Omission omission, int[] team)
    {
        this.omission = omission;
        Problem problem = omission.Problem;
        AsItIs = new Setting(problem with
        {
            Operators = Array.ConvertAll(team, op => problem.Operators[op]),
            Patients = [omission.Patient],
        });
        if (omission.Model.Correction?.Patients.GetValueOrDefault(omission.Patient.Id) is { } own)
        {
            learned[omission.Patient.Id] = own;
        }

        tours =
        [
            .. team.SelectMany(op => omission.Snapshot.CaseloadOf(op)).Select(tour => new FrozenTour(
                [.. tour.Needs.Select((need, at) => NumberOf(omission.Model.Needs[need], tour.Floors?[at] ?? 0))],
                tour.Floors)),
        ];
    }

    public Setting AsItIs { get; }

    /// <summary>All the patient's visits once the omitted needs are served in full; else null.</summary>
    public TrialVisit[]? Whole(Setting setting) => Run(setting, visits => Array.TrueForAll(
        omission.Needs, need => visits.Count(visit => visit.Need.Index == need.Index) == need.Visits));

    /// <summary>The same, where any visit will do.</summary>
    public TrialVisit[]? Some(Setting setting) => Run(setting, visits => visits.Length > 0);

    private TrialVisit[]? Run(Setting setting, Predicate<TrialVisit[]> isEnough)
    {
        Model model = Compile(setting.Problem);
        PatientTerms patient = model.Patients[0];

        // Easing one need's days can tighten the usual spread of another, and so outlaw visits that are made.
        (NeedTerms, int)[] made = [.. omission.Made.Select(visit => (patient.Needs[visit.Need.Index], visit.Shift))];
        if (!patient.IsServable || Omission.WeeksWith(patient, made).Length == 0)
        {
            return null;
        }

        var start = new Snapshot(
            model, [.. tours, .. Enumerable.Repeat(FrozenTour.Empty, model.Shifts.Length - tours.Length)]);
        Worker worker = new Worker(model, new Prices(model, Objective.Travel)).Load(start, Part.Whole(start), 0);
        Solution solution = worker.Solution;
        (solution.HasLeeway, worker.Meter.MissPrice) = (setting.MayOverload, MissPrice);
        Array.ForEach(solution.Tours, tour => tour.OverloadPrice = OverloadPrice);
        for (int left = patient.IsPlain ? 1 : Attempts; left > 0; left--)
        {
            Mark mark = solution.Mark();
            if (worker.Placer.Place(patient) && solution.Settle() && solution.Sums.Faults == 0
                && (setting.MayOverload || solution.Sums.IsLawful)
                && VisitsIn(solution) is var visits && isEnough(visits))
            {
                return visits;
            }

            solution.RollBack(mark);
        }

        return null;
    }

    private static TrialVisit[] VisitsIn(Solution solution) =>
    [
        .. from need in solution.Model.Patients[0].Needs
           from day in Pattern.DaysIn(solution.DaysOf(need))
           let tour = solution.TourOf(need, (int)day)
           select new TrialVisit(need, tour.Operator, tour.Day, tour.Totals.Overload),
    ];

    private Model Compile(Problem problem)
    {
        int[] rowOfOthers = [Untouchable, .. new int[problem.Days.Count - 1]];
        var model = new Model(
            problem with
            {
                Patients = [problem.Patients[0], .. others],
                Patterns = problem.Patterns is { } rows ? [.. rows, rowOfOthers] : null,
            },
            omission.Model.Correction is { } correction ? correction with { Patients = learned } : null);
        NeedTerms[] wanted = [.. omission.Needs, .. omission.Made.Select(visit => visit.Need)];
        model.Patients[0].GiveUp(need => !wanted.Any(one => one.Index == need.Index), model.Serve);
        return model;
    }

    /// <summary>Another's need becomes a patient of its own, with only its place, length and hours.</summary>
    private int NumberOf(NeedTerms need, int floor)
    {
        if (need.Patient == omission.Terms.Index)
        {
            return need.Index;
        }

        (int opens, int closes) = need.IsTied ? (floor, floor) : (need.Opens, need.Closes);
        if (numbers.TryAdd((need.Number, opens), omission.Terms.Needs.Length + others.Count))
        {
            Patient other = omission.Problem.Patients[need.Patient];
            string id = $"{omission.Patient.Id} {others.Count}";
            int due = Math.Clamp(need.Due, opens, closes);
            var visit = new Need
            {
                Visits = 1,
                Skill = Untouchable,
                Minutes = Ticks.ToMinutes(need.Service),
                Window = new Window(Ticks.ToMinutes(opens), Ticks.ToMinutes(due)),
                MaxLateness = Ticks.ToMinutes(closes - due),
            };
            others.Add(new Patient { Id = id, Location = other.Location.OwnedBy(other.Id), Needs = [visit] });
            if (omission.Model.Correction?.Patients.GetValueOrDefault(other.Id) is { } known)
            {
                learned[id] = known with { MinutesByNeed = [Ticks.ToMinutes(need.Extra)] };
            }
        }

        return numbers[(need.Number, opens)];
    }
}

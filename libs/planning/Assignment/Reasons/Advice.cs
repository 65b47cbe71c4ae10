using Hhc.Planning.Calendars;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

/// <summary>Finds changes to the problem that let omitted visits in. Each is offered only after a trial.</summary>
internal sealed class Advice
{
    private const int MostChoices = 3;

    /// <summary>The minutes by which hours may be widened, or a rest cut short.</summary>
    private static readonly int[] Grades = [15, 30, 60, 120, 240, 480, 960];

    /// <summary>
    /// On dates another shift or operator is better advice than hours that are wider by more than this.
    /// </summary>
    private const int MostOnDates = 240;

    private readonly Omission omission;
    private readonly int widest;
    private readonly int[] team;
    private readonly Trial trial;
    private readonly Easing[] easings;
    private readonly Remedy? first;

    /// <summary>The changes that answer the reason, if it is known, are tried first.</summary>
    public Advice(Omission omission, int[] team, string? reason)
    {
        (this.omission, this.team) = (omission, team);
        widest = omission.Model.IsDated ? Array.IndexOf(Grades, MostOnDates) : Grades.Length - 1;
        trial = new Trial(omission, team);
        easings = [.. Easings.For(omission, team).OrderBy(one => reason is null || one.Reason != reason)];
        for (int count = 0; count <= easings.Length && first is null; count++)
        {
            first = Try([.. easings[..count].Select(easing => new Step(easing, widest))]);
        }

        first = first is null ? null : Least(first);
    }

    /// <summary>The names of those who could make the visits with no change at all.</summary>
    public string[] WhoHasRoom => first is { Steps: [] }
        ? [.. first.Visits.Select(visit => omission.Who(team[visit.Operator])).Distinct()]
        : [];

    /// <summary>The cause that the first way in gives away; null where it shows none in particular.</summary>
    public Cause? Blame => first?.Steps.Select(step => step.Easing.Blame).FirstOrDefault(cause => cause is not null);

    /// <inheritdoc cref="Trial.Work"/>
    public int Work => trial.Work;

    /// <summary>Whether the first way in has a change that answers a reason.</summary>
    public bool Answers(string reason) => first?.Steps.Any(step => step.Easing.Reason == reason) == true;

    /// <summary>Sentences of which each is enough; null where no change helps, or none is needed.</summary>
    public string? Words(bool offersChoice)
    {
        if (first is not { Steps.Length: > 0 })
        {
            return null;
        }

        IEnumerable<string> others = easings.Except(first.Steps.Select(step => step.Easing))
            .Select(easing => Try([new Step(easing, widest)])).OfType<Remedy>()
            .Select(remedy => Sentence(Least(remedy))).Where(words => words.Length > 0).Take(MostChoices);
        string main = Sentence(first);
        return $"{char.ToUpperInvariant(main[0])}{main[1..]}."
            + (offersChoice ? string.Concat(others.Select(words => $" Or {words}.")) + InPart() : "");
    }

    private static string Sentence(Remedy remedy) => string.Join("; and ", remedy.Steps.SelectMany(remedy.WordsOf));

    private string InPart()
    {
        Problem problem = trial.AsItIs.Problem;
        int due = !omission.Model.IsDated ? omission.Patient.Visits : omission.Terms.Needs.Sum(
            need => Bits.Count(omission.Missed[need.Index]) * (need.IsServable ? 1 : need.Visits));
        foreach (ServePolicy serve in Enum.GetValues<ServePolicy>().Where(serve => serve > problem.Policy.Serve))
        {
            if (omission.Made.Length == 0 && due > 1
                && trial.Some(trial.AsItIs.WithPolicy(policy => policy with { Serve = serve })) is { } made)
            {
                return $" With the policy's serve set to \"{serve.ToString().ToLowerInvariant()}\", "
                    + $"{Count(made.Length, "visit")} of {due} can be made as things are.";
            }
        }

        return "";
    }

    private Remedy? Try(Step[] steps)
    {
        Setting setting = steps.Aggregate(trial.AsItIs, (eased, step) => step.Easing.Apply(eased, Grades[step.Grade]));
        return trial.Whole(setting) is { } visits ? new Remedy(steps, setting, visits) : null;
    }

    /// <summary>Drops each step that the visits can do without, and makes the rest as small as will do.</summary>
    private Remedy Least(Remedy remedy)
    {
        // The last step is the one that made the difference.
        foreach (Step step in remedy.Steps.Reverse().Skip(1))
        {
            remedy = Try([.. remedy.Steps.Except([step])]) ?? remedy;
        }

        foreach (Step step in Array.FindAll(remedy.Steps, step => step.Easing.IsGraded))
        {
            for ((int low, int high) = (0, step.Grade); low < high;)
            {
                int grade = (low + high) / 2;
                Remedy? smaller = Try(Array.ConvertAll(
                    remedy.Steps, one => one.Easing == step.Easing ? one with { Grade = grade } : one));
                (remedy, low, high) = smaller is null ? (remedy, grade + 1, high) : (smaller, low, grade);
            }
        }

        // The last trial may not have used all that is left.
        return remedy with { Steps = Array.FindAll(remedy.Steps, step => remedy.WordsOf(step).Any()) };
    }

    private sealed record Step(Easing Easing, int Grade);

    private sealed record Remedy(Step[] Steps, Setting Setting, TrialVisit[] Visits)
    {
        public IEnumerable<string> WordsOf(Step step) => step.Easing.Words(Setting.Problem, Visits).OfType<string>();
    }
}

namespace Hhc.Exchange.Rosters;

/// <summary>Says which need each visit of a roster is for, where its row does not.</summary>
internal sealed class NeedGuesser(Dictionary<string, Patient> patients, Dictionary<string, Operator> operators)
{
    private readonly Dictionary<(string Patient, int Need), List<Line>> made = [];

    /// <summary>The same lines, each visit with a need. A day's earlier visits take its earlier needs.</summary>
    public List<Line> Complete(List<Line> lines)
    {
        List<Line> complete = [.. lines];
        foreach ((int index, Line line) in lines.Index().Where(one => one.Item.Patient is not null)
            .OrderBy(one => (one.Item.Need is null, one.Item.Date, one.Item.Day, one.Item.Start))
            .ThenBy(one => -OperatorOf(one.Item)?.Skill))
        {
            complete[index] = line with { Need = line.Need ?? Guess(line) };
            MadeFor(line.Patient!, complete[index].Need!.Value).Add(line);
        }

        return complete;
    }

    private Operator? OperatorOf(Line line) => operators.GetValueOrDefault(line.Operator!);

    private List<Line> MadeFor(string patient, int need) =>
        made.TryGetValue((patient, need), out List<Line>? lines) ? lines : made[(patient, need)] = [];

    /// <summary>The need that still lacks a visit and best fits what the row says, and who comes.</summary>
    private int Guess(Line line) => !patients.TryGetValue(line.Patient!, out Patient? patient)
        ? 0
        : patient.Needs.Index().MaxBy(one =>
        {
            (Need need, List<Line> before) = (one.Item, MadeFor(patient.Id, one.Index));
            int weeks = need.Once ? int.MaxValue : need.EveryWeeks;
            bool isDue = before.Count(other => Math.Abs(other.When.Week - line.When.Week) < weeks) < need.Visits
                && !before.Exists(other => other.When == line.When)
                && (need.Link is not { } link || MayFollow(line, need, patient.Needs[link], MadeFor(patient.Id, link)));
            return (
                (!(line.Date < need.Starts || line.Date > need.Ends), isDue),
                need.Skill == line.Skill,
                need.Minutes == line.Minutes,
                need.Days?.Contains(line.Day!.Value) != false,
                need.AllWindows.Count == 0 || need.AllWindows.Any(window =>
                    !(line.Start < window.From - 1 || line.Start > window.To + (need.MaxLateness ?? 0) + 1)),
                MayServe(line, need),
                before.TrueForAll(other => other.Operator == line.Operator));
        }).Index;

    /// <summary>A linked need waits for a first that this operator could serve. Nobody joins themselves.</summary>
    private bool MayFollow(Line line, Need need, Need first, List<Line> firsts) =>
        firsts.Find(other => other.When == line.When) is { } today
            ? need.With is null || today.Operator != line.Operator
            : !MayServe(line, first);

    private bool MayServe(Line line, Need need) => OperatorOf(line) is { } op && op.Skill >= need.Skill
        && (need.Operator ?? op.Id) == op.Id && need.Qualifications?.Except(op.Qualifications ?? []).Any() != true;
}

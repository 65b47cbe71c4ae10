using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;

namespace Hhc.Exchange.Sheets.People;

/// <summary>
/// A patient's needs from their calls: one for each, and after those one for each further carer that a row asks
/// for. Where the calls still match the needs that the patient had, these keep what the table has no column for.
/// </summary>
internal sealed class NeedRows(Table table, KnownIds staff, KnownQualifications qualifications, CarerCounts carers)
{
    private static readonly Need Usual = new() { Visits = 1 };

    /// <summary>The rules that a need would lose if its row were read anew, by the columns that state them.</summary>
    private static readonly (string[] Columns, Func<Need, bool> IsUsed)[] Rules =
    [
        (["carers", "with"], need => need.With is not null),
        (["after"], need => need.After is not null),
        (["qualifications"], need => need.Qualifications?.Count > 0),
        (["needOperator"], need => need.Operator is not null),
        (["starts"], need => need.Starts is not null && !Courses.IsStep(need.Id)),
        (["ends"], need => need.Ends is not null && !Courses.IsStep(need.Id)),
    ];

    public required bool StatesDays { get; init; }

    public required bool StatesTimes { get; init; }

    private bool StatesCarers => carers.AreStated || table.Has("with");

    /// <summary>Each need, and the row that it came from.</summary>
    /// <param name="pinsCalls">Whether the carer named for a call is that need's alone.</param>
    public List<(Need Need, Row Row)> Read(List<Call> calls, IReadOnlyList<Need> old, bool pinsCalls)
    {
        List<Row> rows = calls.ConvertAll(call => call.Row);
        List<int> own = Match(calls, old, pinsCalls);
        int? RowOf(int? need) => need is not { } index ? null
            : own.IndexOf(own.Contains(index) ? index : LinkRules.Joined(old, index)) is >= 0 and int row ? row
            : null;
        Need Before(int row) =>
            own.Count == 0 || own[row] < 0 ? Usual : old[own[row]] with { After = RowOf(old[own[row]].After) };

        List<(Need Need, Row Row)> needs =
            [.. calls.Select((call, i) => (ReadCall(call, i, Before(i), pinsCalls), call.Row))];
        foreach ((int index, Row row) in rows.Index())
        {
            Need first = needs[index].Need;
            Need[] joined = [.. old.Where((need, at) => !own.Contains(at) && RowOf(need.With) == index)];
            for (int carer = 2, all = carers.Of(row); carer <= all; carer++)
            {
                string? id = joined.ElementAtOrDefault(carer - 2) is { } was ? was.Id
                    : first.Id is null ? null
                    : $"{first.Id}.carer{carer}";
                needs.Add((SecondCarer(first, index) with { Id = id }, row));
            }
        }

        foreach (Need kept in old.Where(need => RowOf(need.With) is not null && !StatesCarers))
        {
            int index = RowOf(kept.With)!.Value;
            (Need first, Row row) = needs[index];
            double minutes = kept.Minutes == old[own[index]].Minutes ? first.Minutes : kept.Minutes;
            needs.Add((kept with { With = index, Visits = first.Visits, Minutes = minutes }, row));
        }

        return needs;
    }

    private static Need SecondCarer(Need first, int index) => new()
    {
        With = index,
        Visits = first.Visits,
        Minutes = first.Minutes,
        Skill = first.Skill,
        Qualifications = first.Qualifications,
    };

    /// <summary>
    /// The index of the old need that each call stands for, by its id or else by its place: -1 for a new id, and none
    /// at all where they no longer match.
    /// </summary>
    private List<int> Match(List<Call> calls, IReadOnlyList<Need> old, bool pinsCalls)
    {
        List<Row> rows = calls.ConvertAll(call => call.Row);
        List<string> ids = [.. old.Select((need, index) => need.KeyAt(index))];
        List<int> named = calls.ConvertAll(call => ids.IndexOf(call.Course.Id!));
        if (!named.Contains(-1))
        {
            return named;
        }

        bool byId = named.Exists(index => index >= 0);
        List<int> own = [.. Enumerable.Range(0, old.Count)
            .Where(i => old[i].With is null || (table.Has("with") && i < rows.Count))];
        if (own.Count == rows.Count && !byId)
        {
            return own;
        }

        // Those without an id take, in order, the needs that no id has named.
        List<int> others = [.. own.Except(named)];
        int[] unnamed = [.. Enumerable.Range(0, calls.Count).Where(index => calls[index].Course.Id is null)];
        if (byId && unnamed.Length == others.Count)
        {
            Array.ForEach([.. unnamed.Zip(others)], pair => named[pair.First] = pair.Second);
        }

        bool IsStated(string key) =>
            table.Has(key) || (key == "carers" && carers.AreStated) || (key == "needOperator" && pinsCalls);
        Need[] unmatched =
            [.. old.Where((need, index) => !named.Contains(index) && !named.Contains(need.With ?? int.MinValue))];
        string[] lost = [.. Rules.Where(rule => unmatched.Any(rule.IsUsed) && !rule.Columns.Any(IsStated))
            .Select(rule => rule.Columns[0])];
        if (lost.Length > 0)
        {
            table.Fail(rows[0], "id", $"This patient has {Count(own.Count, "need")} in the district and "
                + $"{Count(rows.Count, "row")} here, so it is not known which rules go with which row. Add the "
                + $"column {string.Join(" and ", lost)}.");
        }

        return byId ? named : [];
    }

    private Need ReadCall(Call call, int index, Need old, bool pinsCalls)
    {
        Row row = call.Row;
        int? after = table.Has("after") ? Earlier(row, "after", index) : old.After;
        (Course course, bool isStep) = (call.Course, Courses.IsStep(call.Course.Id));
        if (isStep || Courses.IsStep(old.Id))
        {
            bool keepsDays = old.Id == course.Id || !Courses.IsStep(old.Id);
            old = old with { Id = null, Starts = null, Ends = null, Days = keepsDays ? old.Days : null };
        }

        return old with
        {
            Id = course.Id ?? old.Id,
            Starts = isStep || table.Has("starts") ? course.Starts : old.Starts,
            Ends = isStep || table.Has("ends") ? course.Ends : old.Ends,
            FirstBy = table.Has("firstBy") ? course.FirstBy : old.FirstBy,
            EveryWeeks = course.EveryWeeks,
            Once = course.Once,
            Steady = table.Has("steady") ? Length(row, "steady") : old.Steady,
            Visits = call.Visits,
            Minutes = call.Timing.Minutes ?? (table.Has("minutes") ? Usual.Minutes : old.Minutes),
            Skill = table.Has("skill") ? table.Whole(row, "skill") ?? Usual.Skill : old.Skill,
            Days = call.Days ?? (StatesDays ? null : old.Days),
            Window = call.Timing.Window ?? (StatesTimes ? null : old.Window),
            Windows = call.Timing.Windows ?? (StatesTimes || call.Timing.Window is not null ? null : old.Windows),
            MaxLateness = table.Has("maxLateness") ? Length(row, "maxLateness") : old.MaxLateness,
            MinGapDays = table.Has("minGapDays") ? table.Whole(row, "minGapDays") : old.MinGapDays,
            Qualifications = qualifications.Read(table, row, old.Qualifications),
            Operator = table.Text(row, "needOperator") is { } pin ? staff.Resolve(pin)
                : pinsCalls ? call.Carer
                : table.Has("needOperator") ? null
                : old.Operator,
            With = Earlier(row, "with", index),
            After = after,
            Gap = table.Has("leastGap") || table.Has("mostGap") ? Gap(row) : after is null ? null : old.Gap,
        };
    }

    private double? Length(Row row, string key) => Lengths.Read(table, row, key);

    private Window? Gap(Row row) => (Length(row, "leastGap"), Length(row, "mostGap")) switch
    {
        (null, null) => null,
        var (least, most) => new Window(least ?? 0, most ?? double.PositiveInfinity),
    };

    private int? Earlier(Row row, string key, int index)
    {
        int? number = table.Whole(row, key);
        if (number < 1 || number > index)
        {
            table.Fail(row, key, "Must be the number of an earlier row of this patient, whose first row is 1, but "
                + $"is {number} in the patient's row {index + 1}.");
            return null;
        }

        return number - 1;
    }
}

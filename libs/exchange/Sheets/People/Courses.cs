using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>The weeks in which a call is due, and the id of its need.</summary>
internal sealed record Course
{
    public string? Id { get; init; }

    public DateOnly? Starts { get; init; }

    public DateOnly? Ends { get; init; }

    public DateOnly? FirstBy { get; init; }

    public int EveryWeeks { get; init; } = 1;

    public bool Once { get; init; }
}

/// <summary>Gives calls their dates. An order such as 2w3, 1w4 becomes a call for each of its steps.</summary>
/// <param name="planned">The weekdays on which the district works.</param>
internal sealed class Courses(Table table, RowDates dates, IReadOnlyList<Weekday> planned)
{
    private const string StepMark = ".step";

    /// <summary>Whether a need is a step of an order, whose dates come from that order alone.</summary>
    public static bool IsStep(string? id) => id?.Contains(StepMark, StringComparison.Ordinal) == true;

    /// <param name="calls">Those of one row.</param>
    /// <param name="number">The row's place among the patient's, from 1.</param>
    /// <param name="old">The needs that the patient had.</param>
    public IEnumerable<Call> Of(List<Call> calls, int number, Lifetime life, IReadOnlyList<Need> old)
    {
        (Row row, Frequency frequency) = (calls[0].Row, calls[0].Frequency);
        Course course = Read(row, frequency, life);
        if (frequency.Steps is null || !dates.AreRead)
        {
            return calls.Select((call, index) => call with
            {
                Course = course with { Id = course.Id is null || index == 0 ? course.Id : $"{course.Id}.{index + 1}" },
            });
        }

        if (calls.Count > 1 || course.Once || course.EveryWeeks > 1)
        {
            table.Fail(row, KeyOf(row), "An order of some weeks goes with one time of day, and is due in each of "
                + "those weeks. Give each call a row, and leave once and everyWeeks empty.");
        }

        course = course with { Id = course.Id ?? $"n{number}" };
        DateOnly? begins = course.Starts ?? life.Starts ?? Assumed(row, course.Id, old);
        Call whole = calls[0] with { Course = course };
        return begins is { Year: <= Planning.Absences.Dates.LastYear } first
            ? Steps(whole, course, first).DefaultIfEmpty(whole)
            : [whole];
    }

    private static Reading<bool> Yes(Cell cell) =>
        TickCell.Read(cell) is { } yes ? yes : $"{Quote(cell.Text!)} is neither yes nor no.";

    private string KeyOf(Row row) => table.At(row, "frequency").IsEmpty ? "visits" : "frequency";

    private Course Read(Row row, Frequency frequency, Lifetime life)
    {
        int? every = table.Whole(row, "everyWeeks");
        if (frequency.EveryWeeks > 1 && (every ?? frequency.EveryWeeks) != frequency.EveryWeeks)
        {
            table.Fail(row, "everyWeeks", "Does not agree with the frequency. Keep one of the two.");
        }

        var course = new Course
        {
            Id = table.Text(row, "needId"),
            Starts = life.RowsStart ? dates.Of(row, "starts") : null,
            Ends = life.RowsEnd ? dates.Of(row, "ends") : null,
            FirstBy = dates.Of(row, "firstBy"),
            EveryWeeks = every ?? frequency.EveryWeeks,
            Once = frequency.Once || table.Read(row, "once", Yes) == true,
        };
        if (!dates.AreRead)
        {
            WarnOfStanding(row, frequency, course);
            return new Course { Id = course.Id };
        }

        if (frequency.IsMonthly)
        {
            table.WarnOnce(row, KeyOf(row), "a month is taken to be four weeks.");
        }

        if (course is { Once: true, Ends: null, FirstBy: null } && life.Ends is null)
        {
            table.Warn(row, KeyOf(row), "this one visit has no last date, so it is made only if there is room.");
        }

        return course;
    }

    private void WarnOfStanding(Row row, Frequency frequency, Course course)
    {
        (string key, string? effect) = (frequency, course) switch
        {
            ({ Steps: [_] }, _) => (KeyOf(row), "these visits go on after their last week"),
            ({ Steps: not null }, _) => (KeyOf(row), $"every week has {Count(frequency.PerWeek!.Value, "visit")}"),
            ({ NeedsDates: true }, _) => (KeyOf(row), "this is planned in every week"),
            (_, { Once: true }) => ("once", "this is planned in every week"),
            (_, { EveryWeeks: > 1 }) => ("everyWeeks", "this is planned in every week"),
            _ => ("firstBy", DateCells.IsOpen(table.At(row, "firstBy")) ? null : "this one is not kept to"),
        };
        if (effect is not null)
        {
            table.Warn(row, key, $"this plan has no dates, so {effect}. {RowDates.Advice}");
        }
    }

    /// <summary>An order with no first date keeps the one that it had, so that no upload begins it again.</summary>
    private DateOnly? Assumed(Row row, string id, IReadOnlyList<Need> old)
    {
        DateOnly? begins = old.Where(need => need.Id?.StartsWith(id + StepMark, StringComparison.Ordinal) == true)
            .Min(need => need.Starts) ?? dates.First;
        if (begins is null)
        {
            table.Fail(row, KeyOf(row), "An order of some weeks needs its first date. Add a column \"Start date\".");
        }
        else
        {
            table.Warn(row, KeyOf(row), $"the order has no first date, so its weeks count from {begins:O}. Give it a "
                + "\"Start date\", or a plan of later dates may begin it again.");
        }

        return begins;
    }

    /// <summary>
    /// A first week that begins late still has all its visits, on the days that are left, so it is a step of its own.
    /// </summary>
    private IEnumerable<Call> Steps(Call call, Course course, DateOnly begins)
    {
        Weekday[] allowed = [.. planned.Intersect(call.Days ?? planned).Order()];
        Weekday[] left = Array.FindAll(allowed, day => day >= begins.Weekday());
        if (left.Length == 0 || begins.Weekday() == Weekday.Sun)
        {
            (begins, left) = (begins.Monday().AddDays(7), allowed);
        }

        List<(int Number, int Visits, int Weeks)> steps =
            [.. call.Frequency.Steps!.Select((step, index) => (index + 1, step.Visits, step.Weeks))];
        if (left.Length < allowed.Length && steps[0] is (_, > 0 and int visits, int weeks))
        {
            steps[0] = (1, visits, weeks - 1);
            steps.Insert(0, (0, Math.Min(visits, left.Length), 1));
            if (visits > left.Length)
            {
                table.Warn(call.Row, KeyOf(call.Row), $"the first week has only {Count(left.Length, "day")} left, "
                    + $"so it has {Count(left.Length, "visit")}, not {visits}.");
            }
        }

        DateOnly? firstBy = course.FirstBy;
        foreach ((int number, int count, int length) in steps.Where(step => step.Weeks > 0))
        {
            DateOnly next = begins.Monday().AddDays(7 * length);
            if (count > 0 && !(course.Ends < begins))
            {
                DateOnly ends = course.Ends < next ? course.Ends.Value : next.AddDays(-1);
                string id = $"{course.Id}{StepMark}{number}";
                yield return call with
                {
                    Visits = count,
                    Days = number == 0 ? left : call.Days,
                    Course = course with { Id = id, Starts = begins, Ends = ends, FirstBy = firstBy },
                };
                firstBy = null;
            }

            begins = next;
        }
    }
}

namespace Hhc.Planning.Engine;

/// <summary>Works out every operator's shift on every day.</summary>
internal static class ShiftTable
{
    /// <summary>Seven for each operator.</summary>
    public static Shift[] Of(Model model, int longestVisit, int latestOpening) =>
    [
        .. model.Operators.SelectMany(op => Enumerable.Range(0, Model.Days)
            .Select(day => Of(model, op, day, longestVisit, latestOpening))),
    ];

    /// <summary>No tour of the operator ends later than this.</summary>
    public static long Dusk(OperatorTerms op, int latestOpening) => Math.Min(
        op.Returns, Math.Max(Math.Max(op.Leaves, latestOpening), op.Break.Opens) + op.Capacity + op.Break.Length);

    private static Shift Of(Model model, OperatorTerms op, int day, int longestVisit, int latestOpening)
    {
        int site = model.Patients.Length + op.Index;
        int toNext = DaysToNext(op, day);
        int toSecond = toNext + DaysToNext(op, (day + toNext) % Model.Days);
        bool overnight = op.Works(day) && toNext < Model.Days
            && Dusk(op, latestOpening) > op.Leaves + (toNext * Ticks.PerDay);

        // A break whose window is shorter than a visit may have to be waited for.
        BreakTerms rest = op.Break;
        long pause = !rest.Exists ? 0 : rest.Length + (rest.Closes - rest.Opens < longestVisit ? longestVisit : 0);
        long hours = Math.Min(op.Returns - op.Leaves, overnight ? toNext * Ticks.PerDay : Ticks.NoWay - 1);
        return new Shift
        {
            Operator = op,
            Day = day,
            From = site,
            To = site,
            Leaves = op.Leaves,

            // A tour can hold up the next one, but none after that.
            Returns = overnight && toSecond < Model.Days
                ? Math.Min(op.Returns, op.Leaves + (toSecond * Ticks.PerDay))
                : op.Returns,
            Capacity = op.Capacity,
            PaidUpTo = op.PaidUpTo,
            Pace = op.Pace[day],
            Break = rest,
            Next = overnight ? (op.Index * Model.Days) + ((day + toNext) % Model.Days) : Model.Nobody,
            ToNext = toNext * Ticks.PerDay,
            FreeSpan = hours - pause,
        };
    }

    private static int DaysToNext(OperatorTerms op, int day)
    {
        int days = 1;
        while (days < Model.Days && !op.Works((day + days) % Model.Days))
        {
            days++;
        }

        return days;
    }
}

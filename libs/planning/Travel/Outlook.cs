using Hhc.Planning.Plans;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Travel;

/// <summary>How a week's tours will go by what was learned, whatever minutes they were planned on.</summary>
internal sealed class Outlook(Problem problem, TravelCorrection? learned, IReadOnlyList<Tour> tours)
{
    /// <summary>Fewer minutes than this are not worth a word.</summary>
    private const double Noticeable = 0.5;
    private const int MostNamed = 50;

    private readonly List<ExpectedTour> days = learned is null ? [] : ExpectedTour.Of(problem, learned, tours);

    /// <summary>The operators with a day that is expected to run over its capacity or its times.</summary>
    public HashSet<string> Overrun => [.. days.Where(RunsOver).Select(day => day.Tour.Operator)];

    /// <summary>Those, and the others whose tours a search on what was learned would not leave whole.</summary>
    public HashSet<string> Strained =>
    [
        .. days.Where(day => RunsOver(day) || day.MarginKept < 1 || !day.Fits(day.Pace, 1))
            .Select(day => day.Tour.Operator),
    ];

    /// <summary>The tours that are expected to run over their capacity, which no other times would mend.</summary>
    public IEnumerable<Tour> Overfull => days.Where(day => day.Excess >= Noticeable).Select(day => day.Tour);

    /// <summary>Whole minutes of overrun, then the days that lack their margin. Less is better.</summary>
    public (double Minutes, int Days) Trouble =>
        (Math.Round(days.Where(RunsOver).Sum(MinutesOver)), days.Count(LacksMargin));

    /// <summary>One for each day that is expected to run over, the worst first, and one about margins.</summary>
    public IEnumerable<string> Warnings
    {
        get
        {
            ExpectedTour[] over = [.. days.Where(RunsOver).OrderByDescending(MinutesOver)];
            foreach (ExpectedTour day in over.Take(MostNamed))
            {
                string how = day.Excess >= Noticeable
                    ? $"its capacity by {Minutes(day.Excess)}"
                    : $"its times by {Minutes(day.Delay)}";
                string when = When(day.Tour.Day, day.Tour.Date);
                yield return $"The tour of operator {Quote(day.Tour.Operator)} on {when} is expected to run "
                    + $"over {how}, going by completed tours. Nobody was taken off it: move a patient, lengthen the "
                    + "day or replan.";
            }

            if (over.Length > MostNamed)
            {
                yield return $"Also expected to run over: {Count(over.Length - MostNamed, "more tour")}.";
            }

            if (days.Count(day => LacksMargin(day) && !RunsOver(day)) is > 0 and int tight)
            {
                yield return "So that nobody loses a visit or is moved, there is little or no margin under capacity "
                    + $"on {Count(tight, "tour")}.";
            }
        }
    }

    /// <summary>A correction that these tours fit, as far as they fit the map.</summary>
    /// <param name="onMap">Operators whose days are to be planned on the map alone.</param>
    /// <param name="mended">Operators whose days give up only their margins, and so may not fit.</param>
    public TravelCorrection? Eased(IReadOnlySet<string>? onMap = null, IReadOnlySet<string>? mended = null)
    {
        if (learned is null)
        {
            return null;
        }

        var easing = new Easing(learned);
        foreach (ExpectedTour day in days)
        {
            if (onMap?.Contains(day.Tour.Operator) == true)
            {
                easing.ToMap(day);
            }
            else if (mended?.Contains(day.Tour.Operator) == true)
            {
                easing.Margins(day, day.MarginKept);
            }
            else
            {
                easing.Fit(day);
            }
        }

        return easing.Result;
    }

    /// <summary>The plan of these tours, with the expected figures that were learned.</summary>
    public Plan Stated(Plan plan)
    {
        IEnumerable<Tour> expected = days.Select(day => day.Tour with { ExpectedTravel = day.Travel });
        Plan stated = PlanAssembly.Assemble(problem, expected, plan.Unassigned, learned, plan.Missed);
        return learned is null ? plan : plan with { Tours = stated.Tours, Summary = stated.Summary };
    }

    private static double MinutesOver(ExpectedTour day) => Math.Max(day.Excess, day.Delay);

    private static bool RunsOver(ExpectedTour day) => MinutesOver(day) >= Noticeable;

    private static bool LacksMargin(ExpectedTour day) => day.Excess + day.Margin >= Noticeable;

    private static string Minutes(double minutes) => Count((long)Math.Max(1, Math.Round(minutes)), "minute");
}

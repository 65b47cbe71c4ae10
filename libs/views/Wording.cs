using Hhc.Planning;
using Hhc.Planning.Plans;
using static System.FormattableString;

namespace Hhc.Views;

/// <summary>How times, figures and names read on every page.</summary>
internal static class Wording
{
    public const int MinutesInDay = 24 * 60;

    /// <summary>A clock time to the nearest minute; "01:30 +1" falls on the next day.</summary>
    public static string Clock(double minutes)
    {
        long whole = Whole(Math.Max(0, minutes));
        string time = Invariant($"{whole / 60 % 24:00}:{whole % 60:00}");
        return whole > MinutesInDay ? Invariant($"{time} +{whole / MinutesInDay}")
            : whole == MinutesInDay ? "24:00"
            : time;
    }

    public static string Clock(Window window) =>
        double.IsFinite(window.To) ? $"{Clock(window.From)}–{Clock(window.To)}" : $"from {Clock(window.From)}";

    public static string Duration(double minutes)
    {
        long whole = Whole(minutes);
        return whole < 60 ? Invariant($"{whole} min")
            : whole % 60 == 0 ? Invariant($"{whole / 60:N0} h")
            : Invariant($"{whole / 60:N0} h {whole % 60} min");
    }

    public static string Percent(double share) => Invariant($"{Whole(share * 100):N0}%");

    public static string Number(double value) => Invariant($"{Whole(value):N0}");

    public static string Count(int count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A length in a drawing, as a percentage of the whole.</summary>
    public static string Width(double share) => Invariant($"{Math.Clamp(share, 0, 1) * 100:0.##}%");

    public static string NameOf(Patient patient) => string.IsNullOrWhiteSpace(patient.Name) ? patient.Id : patient.Name;

    public static string NameOf(Operator op) => string.IsNullOrWhiteSpace(op.Name) ? op.Id : op.Name;

    public static string DayName(Weekday day) => ((DayOfWeek)(((int)day + 1) % 7)).ToString();

    public static string DateName(DateOnly date) => Invariant($"{date:dddd d MMMM yyyy}");

    /// <summary>"Monday", or "Monday 1 March".</summary>
    public static string DayName(PlanDay day) =>
        day.Date is { } date ? Invariant($"{date:dddd d MMMM}") : DayName(day.Day);

    /// <summary>"Mon", or "Mon 1 Mar".</summary>
    public static string ShortName(PlanDay day) =>
        day.Date is { } date ? Invariant($"{date:ddd d MMM}") : $"{day.Day}";

    /// <summary>"1–7 March 2027", or "29 March – 4 April 2027".</summary>
    public static string DateRange(Horizon dates) => (dates.First, dates.Last) switch
    {
        var (first, last) when first == last => Invariant($"{last:d MMMM yyyy}"),
        var (first, last) when first.Year != last.Year => Invariant($"{first:d MMMM yyyy} – {last:d MMMM yyyy}"),
        var (first, last) when first.Month != last.Month => Invariant($"{first:d MMMM} – {last:d MMMM yyyy}"),
        var (first, last) => Invariant($"{first.Day}–{last:d MMMM yyyy}"),
    };

    /// <summary>"Mon 1, Wed 3 Mar; Fri 2 Apr". Three or more in a row read "Mon 8–Fri 12".</summary>
    public static string DateList(IEnumerable<DateOnly> dates) => string.Join("; ",
        from date in dates.Distinct().Order()
        group date by (date.Year, date.Month) into month
        let runs = month.Index().GroupBy(one => one.Item.Day - one.Index, one => Invariant($"{one.Item:ddd d}"))
            .Select(run => run.Count() > 2 ? $"{run.First()}–{run.Last()}" : string.Join(", ", run))
        select Invariant($"{string.Join(", ", runs)} {month.First():MMM}"));

    /// <summary>"Mon, Wed", or "Mon–Thu" for four or more in a row.</summary>
    public static string DayList(IEnumerable<Weekday> days)
    {
        Weekday[] all = [.. days.Distinct().Order()];
        return all.Length > 3 && all[^1] - all[0] == all.Length - 1 ? $"{all[0]}–{all[^1]}" : string.Join(", ", all);
    }

    public static string Describe(Need need)
    {
        string days = need.Days is null ? "" : $", on {DayList(need.Days)}";
        string window = need.AllWindows is [_, ..] spans
            ? $", starting {string.Join(" or ", spans.Select(Clock))}"
            : "";
        string grace = need.MaxLateness is > 0 and double late ? $" or up to {Duration(late)} late" : "";
        string held = string.Concat((need.Qualifications ?? []).Select(name => $", {name}"));
        string often = need.Once ? ", once" : need.EveryWeeks > 1 ? $" every {Count(need.EveryWeeks, "week")}" : "";
        return $"{Count(need.Visits, "visit")} of {Duration(need.Minutes)}{often}, level {Number(need.Skill)}{held}"
            + $"{days}{window}{(window.Length > 0 ? grace : "")}{LinkOf(need)}"
            + $"{Dated("from", need.Starts)}{Dated("first by", need.FirstBy)}{Dated("until", need.Ends)}";

        static string Dated(string word, DateOnly? date) => date is null ? "" : Invariant($", {word} {date:d MMM}");
    }

    /// <summary>"Need 2 on Mon, Thu", or "Need 2, 3 visits" where it has no days.</summary>
    public static string Describe(MissedNeed missed) => $"Need {Number(missed.Need + 1)}"
        + (missed.Dates.Count > 0 ? $" on {DateList(missed.Dates)}"
            : missed.Days.Count > 0 ? $" on {DayList(missed.Days)}"
            : $", {Count(missed.Visits, "visit")}");

    public static string ReasonName(string reason) => reason switch
    {
        UnassignedReasons.NoSkill => "Skill not on staff",
        UnassignedReasons.Refused => "Refuses all who could come",
        UnassignedReasons.NoTeam => "Too few carers",
        UnassignedReasons.NoPattern => "No allowed week",
        UnassignedReasons.NoWorkingDay => "Nobody works those days",
        UnassignedReasons.Window => "Outside every shift",
        UnassignedReasons.Unreachable => "Unreachable",
        UnassignedReasons.NoCapacity => "No room",
        UnassignedReasons.Passed => "Its time has passed",
        UnassignedReasons.Optional => "Optional care",
        _ => reason,
    };

    /// <summary>People count needs from 1, as rosters do.</summary>
    private static string LinkOf(Need need) => (need.With + 1, need.After + 1, need.Gap) switch
    {
        ({ } other, _, _) => $", by another carer together with need {Number(other)}",
        (_, { } other, null) => $", after need {Number(other)}",
        (_, { } other, (var least, double.PositiveInfinity)) =>
            $", at least {Duration(least)} after need {Number(other)} starts",
        (_, { } other, var (least, most)) =>
            $", {Duration(least)} to {Duration(most)} after need {Number(other)} starts",
        _ => "",
    };

    private static long Whole(double value) => (long)Math.Round(value, MidpointRounding.AwayFromZero);
}

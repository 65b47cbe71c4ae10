using Hl7.Fhir.Model;

namespace Hhc.Exchange.Fhir;

/// <summary>Reads a ServiceRequest's timing as a weekly need, or says why it is none.</summary>
/// <param name="issues">Where what is wrong or left out is noted.</param>
/// <param name="path">Where the request stands in its Bundle.</param>
internal sealed class Orders(List<FhirIssue> issues, string path)
{
    public const string SkillExtension = "urn:hhc:skill";
    public const string LatestStartExtension = "urn:hhc:latest-start";

    private const string Repeat = ".occurrence.repeat";

    /// <summary>Whether the period that a request is bounded by is over.</summary>
    public static bool HasLapsed(ServiceRequest request, DateOnly today) =>
        (request.Occurrence as Timing)?.Repeat?.Bounds is Period { End: { } end } && Compare(end, today) < 0;

    /// <summary>Null after an error.</summary>
    public Need? Read(ServiceRequest request, string? id, IReadOnlyList<Weekday> planned, DateOnly today)
    {
        int before = issues.Count(issue => issue.IsError);
        if (request.AsNeeded is CodeableConcept or FhirBoolean { Value: true })
        {
            Fail(".asNeeded", "Care as needed has no place in a standing week.");
        }

        if (request.Occurrence is not Timing { Repeat: { } repeat })
        {
            Fail(".occurrence", "Only care that repeats every week is planned. Give occurrenceTiming.repeat, with "
                + "frequency, period 1 and periodUnit wk.");
            return null;
        }

        Weekday[] days = [.. repeat.DayOfWeekElement.Select(day => day?.Value).OfType<DaysOfWeek>()
            .Select(day => Enum.Parse<Weekday>($"{day}")).Distinct()];
        var need =
            new Need { Visits = Visits(repeat, days.Length), Days = days.Length > 0 ? days : null, Request = id };
        int open = planned.Count(day => need.Days?.Contains(day) != false);
        if (need.Visits > open)
        {
            Fail(Repeat, $"It asks for {Count(need.Visits, "visit")} a week, at most one a day, but the district "
                + $"plans {Count(open, "day")} on which they may fall.");
        }

        Bounds(repeat, today);
        need = need with { Minutes = Minutes(repeat) ?? need.Minutes, Skill = Skill(request), Window = Hours(repeat) };
        return issues.Count(issue => issue.IsError) == before ? need : null;
    }

    /// <summary>A date may be given as a year or a month only, and then stands for all of it.</summary>
    private static int Compare(string date, DateOnly day) =>
        string.CompareOrdinal(date, 0, $"{day:O}", 0, Math.Min(date.Length, 10));

    private static Window? PartOfDay(Timing.EventTiming? when) => when switch
    {
        Timing.EventTiming.MORN => new Window(6 * 60, 12 * 60),
        Timing.EventTiming.MORN_early => new Window(6 * 60, 9 * 60),
        Timing.EventTiming.MORN_late => new Window(9 * 60, 12 * 60),
        Timing.EventTiming.NOON => new Window(11 * 60, 13 * 60),
        Timing.EventTiming.AFT => new Window(12 * 60, 18 * 60),
        Timing.EventTiming.AFT_early => new Window(12 * 60, 15 * 60),
        Timing.EventTiming.AFT_late => new Window(15 * 60, 18 * 60),
        Timing.EventTiming.EVE => new Window(18 * 60, 22 * 60),
        _ => null,
    };

    private int Visits(Timing.RepeatComponent repeat, int days)
    {
        int frequency = repeat.Frequency ?? 1;
        if (repeat.FrequencyMax > frequency)
        {
            Warn($"{Repeat}.frequencyMax", "The lower frequency is planned.");
        }

        switch (repeat.Period, repeat.PeriodUnit)
        {
            case (1, Timing.UnitsOfTime.Wk) or (7, Timing.UnitsOfTime.D):
                if (repeat.Frequency < days)
                {
                    Warn($"{Repeat}.dayOfWeek", $"{Count(frequency, "visit")} a week will fall on some of these days. "
                        + "For a visit on each, leave frequency out.");
                }

                return repeat.Frequency ?? Math.Max(days, 1);
            case (1, Timing.UnitsOfTime.D) or (24, Timing.UnitsOfTime.H) when frequency == 1:
                return days > 0 ? days : 7;
            case (1, Timing.UnitsOfTime.D):
                Fail($"{Repeat}.frequency", "A patient gets at most one visit a day.");
                return 0;
            case (null, null) when days > 0 && (frequency == 1 || frequency == days):
                return days;
            default:
                Fail($"{Repeat}.period", "A plan is one week that repeats, so the period must be 1 wk or 1 d.");
                return 0;
        }
    }

    private void Bounds(Timing.RepeatComponent repeat, DateOnly today)
    {
        if (repeat.Bounds is Period { Start: { } start } && Compare(start, today.AddDays(7)) > 0)
        {
            Fail($"{Repeat}.bounds", "The care begins in more than a week, and a plan has no dates. Send it then.");
        }
        else if (repeat.Count is not null || repeat.Bounds is not (null or Period { End: null }))
        {
            Warn(Repeat, "The visits go on until this request is sent again as completed, or after its end.");
        }
    }

    private double? Minutes(Timing.RepeatComponent repeat)
    {
        double? unit = repeat.DurationUnit switch
        {
            Timing.UnitsOfTime.S => 1 / 60.0,
            Timing.UnitsOfTime.Min => 1,
            Timing.UnitsOfTime.H => 60,
            _ => null,
        };
        if (repeat.Duration is not null && unit is null)
        {
            Fail($"{Repeat}.durationUnit", "A visit's length must be in s, min or h.");
        }

        return (double?)repeat.Duration * unit;
    }

    private int Skill(ServiceRequest request)
    {
        DataType? value = request.ExtensionAt(SkillExtension)?.Value;
        int? level = (value as Integer)?.Value ?? (value as PositiveInt)?.Value;
        if (value is not null && level is null)
        {
            Fail(".extension", $"{SkillExtension} takes a valueInteger.");
        }

        return level ?? 1;
    }

    private Window? Hours(Timing.RepeatComponent repeat)
    {
        double? latest = Formats.Text.ClockText.Parse(
            (repeat.ExtensionAt(LatestStartExtension)?.Value as Time)?.Value?.Split('.')[0] ?? "");
        if (latest is null && repeat.ExtensionAt(LatestStartExtension) is not null)
        {
            Fail($"{Repeat}.extension", $"{LatestStartExtension} takes a valueTime.");
        }

        string?[] times = [.. repeat.TimeOfDayElement.Select(time => time?.Value)];
        switch (times, repeat.WhenElement.Select(part => part?.Value).ToArray())
        {
            case ([], []):
                return latest is null ? null : new Window(0, latest.Value);
            case ([{ } time], []) when Formats.Text.ClockText.Parse(time.Split('.')[0]) is { } start:
                return new Window(start, latest ?? start);
            case ([], [var when]) when PartOfDay(when) is { } part:
                return part with { To = latest ?? part.To };
            default:
                Fail(Repeat, "Give one timeOfDay, or one of MORN, NOON, AFT and EVE under when: a patient gets at "
                    + "most one visit a day, and meal times are not known here.");
                return null;
        }
    }

    private void Fail(string element, string message) => issues.Add(new FhirIssue(path + element, message));

    private void Warn(string element, string message) => issues.Add(new FhirIssue(path + element, message, false));
}

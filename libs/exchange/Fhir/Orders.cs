using Hl7.Fhir.Model;

namespace Hhc.Exchange.Fhir;

/// <summary>Reads a ServiceRequest's timing as a weekly need for each time of day, or says why it is none.</summary>
/// <param name="issues">Where what is wrong or left out is noted.</param>
/// <param name="path">Where the request stands in its Bundle.</param>
internal sealed class Orders(List<FhirIssue> issues, string path)
{
    public const string SkillExtension = "urn:hhc:skill";

    private const string Repeat = ".occurrence.repeat";

    /// <summary>Whether the period that a request is bounded by is over.</summary>
    public static bool HasLapsed(ServiceRequest request, DateOnly today) =>
        (request.Occurrence as Timing)?.Repeat?.Bounds is Period { End: { } end } && Compare(end, today) < 0;

    /// <summary>None after an error.</summary>
    public Need[] Read(ServiceRequest request, string? id, IReadOnlyList<Weekday> planned, DateOnly today)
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
            return [];
        }

        Weekday[] days = [.. repeat.DayOfWeekElement.Select(day => day?.Value).OfType<DaysOfWeek>()
            .Select(day => Enum.Parse<Weekday>($"{day}")).Distinct()];
        Window?[] times = new TimesOfDay(issues, path + Repeat).Read(repeat);
        int visits = times.Length > 1 ? DaysWith(times.Length, repeat, days.Length) : Visits(repeat, days.Length);
        var need = new Need { Visits = visits, Days = days.Length > 0 ? days : null, Request = id };
        int open = planned.Count(day => need.Days?.Contains(day) != false);
        if (need.Visits > open)
        {
            Fail(Repeat, $"It asks for visits on {Count(need.Visits, "day")} a week, but the district "
                + $"plans {Count(open, "day")} on which they may fall.");
        }

        Bounds(repeat, today);
        need = need with { Minutes = Minutes(repeat) ?? need.Minutes, Skill = Skill(request) };
        return issues.Count(issue => issue.IsError) == before
            ? [.. times.Select(window => need with { Window = window })]
            : [];
    }

    /// <summary>A date may be given as a year or a month only, and then stands for all of it.</summary>
    private static int Compare(string date, DateOnly day) =>
        string.CompareOrdinal(date, 0, $"{day:O}", 0, Math.Min(date.Length, 10));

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
            case (1, Timing.UnitsOfTime.D) or (24, Timing.UnitsOfTime.H):
                Fail($"{Repeat}.frequency", $"Give a timeOfDay or a when for each of the {frequency} visits of a day.");
                return 0;
            case (null, null) when days > 0 && (frequency == 1 || frequency == days):
                return days;
            default:
                Fail($"{Repeat}.period", "A plan is one week that repeats, so the period must be 1 wk or 1 d.");
                return 0;
        }
    }

    /// <summary>The days of an order with several times. Its frequency, if it has one, must count them all.</summary>
    private int DaysWith(int times, Timing.RepeatComponent repeat, int listed)
    {
        int days = listed > 0 ? listed : 7;
        int? visits = (repeat.Period, repeat.PeriodUnit) switch
        {
            (1, Timing.UnitsOfTime.D) or (null, null) => (repeat.Frequency ?? times) * days,
            (1, Timing.UnitsOfTime.Wk) or (7, Timing.UnitsOfTime.D) => repeat.Frequency ?? (times * listed),
            ({ } hours, Timing.UnitsOfTime.H) when hours >= 1 && 24 % hours == 0 =>
                (repeat.Frequency ?? (hours == 24 ? times : 1)) * (int)(24 / hours) * days,
            _ => null,
        };
        if (visits != times * days)
        {
            Fail($"{Repeat}.frequency", $"With {times} times of day, there must be {times} visits on every day, or on "
                + $"each dayOfWeek. Give frequency {times}, period 1 and periodUnit d.");
            return 0;
        }

        return days;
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

    private void Fail(string element, string message) => issues.Add(new FhirIssue(path + element, message));

    private void Warn(string element, string message) => issues.Add(new FhirIssue(path + element, message, false));
}

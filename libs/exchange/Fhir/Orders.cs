using Hl7.Fhir.Model;

namespace Hhc.Exchange.Fhir;

/// <summary>Reads a ServiceRequest's timing as visits in a week, or says why it cannot be planned.</summary>
/// <param name="issues">Where what is wrong or left out is noted.</param>
/// <param name="path">Where the request stands in its Bundle.</param>
internal sealed class Orders(List<FhirIssue> issues, string path, Problem district, DateOnly today)
{
    public const string SkillExtension = "urn:hhc:skill";

    private const string Repeat = ".occurrence.repeat";
    private const string Weekly = "Give occurrenceTiming.repeat, with frequency, period 1 and periodUnit wk.";

    private readonly DatedOrders? dated = district.Horizon is null ? null : new(issues, path, district, today);

    /// <summary>The time that a request is bounded by, if it is.</summary>
    public static Period? PeriodOf(ServiceRequest request) =>
        request.Occurrence as Period ?? (request.Occurrence as Timing)?.Repeat?.Bounds as Period;

    public static Weekday[] DaysOf(Timing.RepeatComponent repeat) =>
    [
        .. repeat.DayOfWeekElement.Select(day => day?.Value).OfType<DaysOfWeek>()
            .Select(day => Enum.Parse<Weekday>($"{day}")).Distinct(),
    ];

    /// <summary>Null after an error, and where there is nothing to plan.</summary>
    /// <param name="isKnown">Whether the district has its visits, so that it need not say how often they are.</param>
    public Order? Read(ServiceRequest request, string? id, bool isKnown)
    {
        int before = issues.Count;
        if (request.AsNeeded is CodeableConcept or FhirBoolean { Value: true })
        {
            Fail(".asNeeded", "Care as needed has no place in a plan. Leave asNeeded out to have it planned.");
        }

        var timing = request.Occurrence as Timing;
        Order? order = new(id, path)
        {
            Skill = Skill(request),
            Minutes = Minutes(timing?.Repeat ?? new()),
            Dates = dated?.Read(request),
        };
        if (Recurrence.Repeats(timing))
        {
            order = Recurrence.Of(timing!, issues, $"{path}.occurrence") is { } repeat
                ? Repeating(order, timing!, repeat)
                : order;
        }
        else if (request.Quantity is Ratio)
        {
            Fail(".quantity", $"A rate could be of visits, hours or doses. {Weekly}");
        }
        else if (!isKnown || request.Occurrence is FhirDateTime || timing?.EventElement.Count > 0
            || timing?.Repeat?.Count == 1)
        {
            order = dated?.Single(order, request, isKnown);
            if (dated is null)
            {
                Fail(".occurrence", $"Only care that repeats every week is planned: this plan has no dates. {Weekly}");
            }
        }

        if (dated is null)
        {
            WarnOfBounds(request, timing);
        }

        return issues.Skip(before).Any(issue => issue.IsError) ? null : order;
    }

    private Order Repeating(Order order, Timing timing, Timing.RepeatComponent repeat) =>
        dated?.InWeeks(repeat) is var (weekly, everyWeeks)
            ? dated.Lasting(WithDaysAndTimes(order, weekly), timing, everyWeeks)
            : WithDaysAndTimes(order, repeat);

    private Order WithDaysAndTimes(Order order, Timing.RepeatComponent repeat)
    {
        Weekday[] days = DaysOf(repeat);
        Window?[] times = new TimesOfDay(issues, path + Repeat).Read(repeat);
        int visits = times.Length > 1 ? DaysWith(times.Length, repeat, days.Length) : Visits(repeat, days.Length);
        int open = district.Days.Count(day => days.Length == 0 || days.Contains(day));
        if (visits > open)
        {
            Fail(Repeat, $"It asks for visits on {Count(visits, "day")} a week, but the district plans "
                + $"{Count(open, "day")} on which they may fall. Add days to the district, or give dayOfWeek.");
        }

        if (repeat.FrequencyMax > (repeat.Frequency ?? times.Length))
        {
            Warn($"{Repeat}.frequencyMax", "The lower frequency is planned. For more visits, raise frequency.");
        }

        if (repeat.PeriodMax > repeat.Period)
        {
            Warn($"{Repeat}.periodMax", "The shorter period is planned, so no visit comes too late.");
        }

        return order with
        {
            Visits = visits,
            Days = days.Length > 0 ? days : null,
            Times = times,
            StatesTimes = TimesOfDay.AreStated(repeat),
        };
    }

    private int Visits(Timing.RepeatComponent repeat, int days)
    {
        int frequency = repeat.Frequency ?? 1;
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
            case (null, null) when frequency == 1:
                return 7;
            case ( < 24, Timing.UnitsOfTime.H):
                Fail($"{Repeat}.period", "Visits some hours apart need their times. Give a timeOfDay for each.");
                return 0;
            default:
                Fail($"{Repeat}.period", (dated is null
                        ? "A plan is one week that repeats and has no dates, so the period must be 1 wk or 1 d."
                        : "Care is planned by the week, so the period must be 1 d or some whole weeks.")
                    + " For every other day, give dayOfWeek, such as mon, wed and fri.");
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

    private void WarnOfBounds(ServiceRequest request, Timing? timing)
    {
        Period? period = PeriodOf(request);
        string element = timing is null ? ".occurrence" : $"{Repeat}.bounds";
        if (period.BeginsAfter(today.AddDays(7)))
        {
            Fail(element, "The care begins in more than a week, and a plan has no dates. Send it then.");
        }
        else if (period.BeginsAfter(today))
        {
            Warn(element, $"A plan has no dates, so the visits begin now, and not on {period!.Start}.");
        }

        if (period?.End is not null
            || timing?.Repeat is { Count: not null } or { CountMax: not null } or { Bounds: not (null or Period) })
        {
            Warn(
                timing is null ? element : Repeat,
                "A plan has no dates: visits go on until this request is sent again as completed, or after its end.");
        }

        if (timing?.EventElement.Count > 0)
        {
            Warn(".occurrence.event", "A plan has no dates, so these are passed over.");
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
        decimal? longest = repeat.DurationMax > repeat.Duration ? repeat.DurationMax : repeat.Duration;
        double? minutes = (double?)(longest ?? repeat.DurationMax) * unit;
        if ((longest ?? repeat.DurationMax) is not null && unit is null)
        {
            Fail($"{Repeat}.durationUnit", "A visit's length must be in s, min or h. For how long the care goes on, "
                + "give boundsPeriod.");
        }
        else if (minutes < 2)
        {
            Fail($"{Repeat}.duration", "No visit takes under two minutes. Check duration and durationUnit.");
        }
        else if (minutes > 12 * 60)
        {
            Warn($"{Repeat}.duration", "Each visit is planned to take over 12 hours. Check duration and durationUnit.");
        }
        else if (longest != repeat.Duration)
        {
            Warn($"{Repeat}.durationMax", "The longer duration is planned, so the next visit is not late.");
        }

        return minutes;
    }

    private int? Skill(ServiceRequest request)
    {
        DataType? value = request.ExtensionAt(SkillExtension)?.Value;
        int? level = (value as Integer)?.Value ?? (value as PositiveInt)?.Value;
        if (value is not null && level is null)
        {
            Fail(".extension", $"{SkillExtension} takes a valueInteger.");
        }

        return level;
    }

    private void Fail(string element, string message) => issues.Add(new FhirIssue(path + element, message));

    private void Warn(string element, string message) => issues.Add(new FhirIssue(path + element, message, false));
}

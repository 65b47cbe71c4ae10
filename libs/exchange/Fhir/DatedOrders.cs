using Hhc.Exchange.Exports;
using Hl7.Fhir.Model;
using static Hl7.Fhir.Model.Timing.UnitsOfTime;

namespace Hhc.Exchange.Fhir;

/// <summary>Reads what a ServiceRequest says of dates, for a district that plans them.</summary>
/// <param name="issues">Where what is wrong or assumed is noted.</param>
/// <param name="path">Where the request stands in its Bundle.</param>
internal sealed class DatedOrders(List<FhirIssue> issues, string path, Problem district, DateOnly today)
{
    private const string Repeat = ".occurrence.repeat";
    private const int MostDays = 10 * 366;

    /// <summary>Whether a request that does not repeat says when it is to happen.</summary>
    public static bool HasDate(ServiceRequest request) => request.Occurrence
        is FhirDateTime or Period or Timing { EventElement.Count: > 0 } or Timing { Repeat.Count: 1 };

    public OrderDates Read(ServiceRequest request) => new(Local(request.AuthoredOn, ".authoredOn").Date ?? today)
    {
        Bounds = Orders.PeriodOf(request) is { } period
            ? (Local(period.Start, ".occurrence").Date, Local(period.End, ".occurrence", last: true).Date)
            : null,
        Priority = request.Priority switch
        {
            RequestPriority.Routine => 1,
            RequestPriority.Urgent => 7,
            RequestPriority.Asap => 8,
            RequestPriority.Stat => 9,
            _ => null,
        },
    };

    /// <summary>The repeat of one week in which there are visits, and how many weeks apart those are.</summary>
    public (Timing.RepeatComponent Weekly, int EveryWeeks) InWeeks(Timing.RepeatComponent repeat)
    {
        decimal? weeks = repeat.Period * repeat.PeriodUnit switch { Wk => 7, D => 1, Mo => 28, _ => 0 } / 7;
        if (weeks is not (> 1 and <= Limits.EveryWeeks) || weeks % 1 != 0)
        {
            return (repeat, 1);
        }

        if (repeat.PeriodUnit == Mo)
        {
            Warn($"{Repeat}.periodUnit", "A month is taken to be four weeks.");
        }

        // Visits fall in one week of the period if their days say so, and are spread evenly over it if not.
        (int every, int? frequency) = ((int)weeks.Value, repeat.Frequency);
        int perDay = Math.Max(1, repeat.TimeOfDayElement.Count + repeat.WhenElement.Count);
        if (frequency is > 1 and int visits && visits != repeat.DayOfWeekElement.Count * perDay)
        {
            (every, frequency) = every % visits == 0 ? (every / visits, 1)
                : visits % every == 0 ? (1, visits / every)
                : (0, 1);
        }

        if (every == 0)
        {
            Fail($"{Repeat}.frequency", "These visits do not spread evenly over the weeks. Give a dayOfWeek for each, "
                + "to have them in one week, or send a request for each rhythm.");
        }

        var weekly = (Timing.RepeatComponent)repeat.DeepCopy();
        (weekly.Frequency, weekly.Period, weekly.PeriodUnit) = (frequency, 1, Wk);
        weekly.PeriodMax = repeat.PeriodMax > repeat.Period ? 2 : null;
        return (weekly, Math.Max(every, 1));
    }

    /// <summary>A repeating order with the length that its count, or its duration, gives it.</summary>
    public Order Lasting(Order order, Timing timing, int everyWeeks)
    {
        OrderDates dates = order.Dates! with { EveryWeeks = everyWeeks, Once = false };
        int perTurn = Math.Max(1, (order.Visits ?? 1) * (order.Times?.Count ?? 1));
        double? byCount = timing.Repeat?.Count is not { } count ? null
            : order.Visits == 7 && everyWeeks == 1 ? Math.Ceiling(7.0 * count / perTurn)
            : Math.Ceiling((double)count / perTurn) * everyWeeks * 7;
        double? days = new[] { byCount, DaysIn(timing.Repeat?.Bounds) }.Min();
        if (byCount * perTurn / everyWeeks / 7 is { } planned && planned > timing.Repeat!.Count)
        {
            Warn($"{Repeat}.count", $"Care ends with a whole week, so up to {Number(planned)} visits are planned. For "
                + "fewer, give boundsPeriod.");
        }

        if (days is not null && dates.Bounds?.Starts is null)
        {
            Warn(Repeat, "It has no first date, so its length counts from the one that it had, or else from "
                + "authoredOn, or else from today. To be sure, give boundsPeriod.");
        }

        if (timing.EventElement.Count > 0)
        {
            Warn(".occurrence.event", "The repeat is planned, and these dates are passed over.");
        }

        return order with { Dates = dates with { Days = days is { } all ? (int)Math.Clamp(all, 1, MostDays) : null } };
    }

    /// <summary>An order for one visit, or for one at each of its events. Null where all of them are past.</summary>
    public Order? Single(Order order, ServiceRequest request, bool isKnown)
    {
        var timing = request.Occurrence as Timing;
        string?[] events = request.Occurrence is FhirDateTime only ? [only.Value]
            : [.. timing?.EventElement.Select(one => one?.Value) ?? []];
        if (order.Id is null)
        {
            Fail(".id", "A single visit needs an id or an identifier, or it would be added each time it is sent.");
        }

        if (!isKnown && !HomeVisits.IsAtHome(request))
        {
            Warn("", "It does not repeat, and is taken for a visit at home. To say so, give the locationCode PTRES.");
        }

        order = order with { Visits = 1, Times = [null], Dates = order.Dates! with { Once = true } };
        if (events is [{ Length: < 10 } vague])
        {
            (DateOnly?, DateOnly?) span = (Local(vague, ".occurrence").Date, Local(vague, ".occurrence", true).Date);
            return order with { Dates = order.Dates with { Bounds = span } };
        }

        if (events.Length == 0)
        {
            if (order.Dates.Bounds?.Ends is null)
            {
                Warn(".occurrence", "It has no last date, so the visit is made only if there is room.");
            }

            Window?[] times =
                timing?.Repeat is { } repeat ? new TimesOfDay(issues, path + Repeat).Read(repeat) : [null];
            Weekday[] days = timing?.Repeat is null ? [] : Orders.DaysOf(timing.Repeat);
            order = order with { Days = days is [] ? null : days };
            return order with { Times = [times[0]], StatesTimes = times[0] is not null };
        }

        (DateOnly Date, Window? Time)[] visits = [.. events.Select(one => Local(one, ".occurrence"))
            .Where(one => one.Date is not null).Distinct().Select(one => (one.Date!.Value, one.Time))
            .OrderBy(one => (one.Value, one.Time?.From))];
        int closed = Array.FindIndex(visits, one => one.Date >= today && !district.Days.Contains(one.Date.Weekday()));
        if (closed >= 0)
        {
            Fail(".occurrence", $"{visits[closed].Date:O} is a {visits[closed].Date.DayOfWeek}, which the district "
                + "does not plan. Give another date, or an occurrencePeriod.");
        }

        if (visits.Length == 0 || (!isKnown && visits[^1].Date < today))
        {
            Warn(".occurrence", "Its date has passed, so no visit is planned. If it is still due, send a new date.");
            return null;
        }

        return order with
        {
            Times = [.. visits.Select(one => one.Time)],
            StatesTimes = true,
            Dates = order.Dates with { Events = [.. visits.Select(one => one.Date)] },
        };
    }

    private double? DaysIn(DataType? bounds)
    {
        Quantity? length = bounds is Hl7.Fhir.Model.Range range ? range.High ?? range.Low : bounds as Quantity;
        double? unit = (length?.Code ?? length?.Unit) switch
        {
            "d" or "day" or "days" => 1,
            "wk" or "week" or "weeks" => 7,
            "mo" or "month" or "months" => 30.44,
            "a" or "year" or "years" => 365.25,
            _ => null,
        };
        if (bounds is not (null or Period) && !((double?)length?.Value * unit > 0))
        {
            Fail($"{Repeat}.bounds", "How long the care lasts must be a number of d, wk, mo or a.");
        }

        return (double?)length?.Value * unit is { } days ? Math.Ceiling(days) : null;
    }

    /// <summary>
    /// A dateTime by the district's clocks. A year or a month stands for its first day, or for its last, and midnight
    /// for the whole day.
    /// </summary>
    private (DateOnly? Date, Window? Time) Local(string? text, string element, bool last = false)
    {
        string whole = text?.Length switch { 4 => $"{text}-01-01", 7 => $"{text}-01", _ => text ?? "" };
        if (!DateTimeOffset.TryParse(whole, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var at))
        {
            if (text is not null)
            {
                Fail(element, $"{Quote(text)} is not a date, such as 2027-03-01.");
            }

            return default;
        }

        // Some systems write "no end" as the year 9999, and "always" as 1900.
        if (at.Year is < Planning.Absences.Dates.FirstYear or > Planning.Absences.Dates.LastYear)
        {
            return default;
        }

        bool isDay = at.TimeOfDay == TimeSpan.Zero || (last && at.TimeOfDay >= new TimeSpan(23, 59, 0));
        DateTime local = isDay ? at.DateTime.Date
            : district.TimeZone is { } zone && TimeZones.Fault(zone) is null ? TimeZones.LocalOf(at, zone)
            : at.DateTime;
        local = last && text!.Length < 10 ? local.AddMonths(text.Length == 4 ? 12 : 1).AddDays(-1) : local;
        double start = Math.Floor(local.TimeOfDay.TotalMinutes);
        return (DateOnly.FromDateTime(local), isDay ? null : new Window(start, start));
    }

    private void Fail(string element, string message) => issues.Add(new FhirIssue(path + element, message));

    private void Warn(string element, string message) => issues.Add(new FhirIssue(path + element, message, false));
}

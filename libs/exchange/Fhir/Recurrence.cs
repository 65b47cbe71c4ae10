using Hl7.Fhir.Model;
using static Hl7.Fhir.Model.Timing.EventTiming;
using static Hl7.Fhir.Model.Timing.UnitsOfTime;

namespace Hhc.Exchange.Fhir;

/// <summary>Spells a Timing's code out, so that only its repeat has to be read.</summary>
internal static class Recurrence
{
    /// <summary>Whether it says that something happens again and again, readably or not.</summary>
    public static bool Repeats(Timing? timing) => timing is { Repeat: not { Count: 1, CountMax: null } }
        && (timing.Code is not null || HasPattern(timing.Repeat)
            || timing.Repeat is { Frequency: > 1 } or { Count: > 1 });

    /// <summary>A copy of the repeat, with what the code adds. Null after an error.</summary>
    public static Timing.RepeatComponent? Of(Timing timing, List<FhirIssue> issues, string path)
    {
        Timing.RepeatComponent repeat = timing.Repeat ?? new();
        if (timing.Code is not { } code)
        {
            return repeat;
        }

        if (code.Coding.Select(one => one?.Code).Append(code.Text).Select(Meaning).FirstOrDefault(one => one.HasValue)
            is not var (frequency, period, unit, when))
        {
            issues.Add(HasPattern(repeat)
                ? new($"{path}.code", "This code is not known here, so the repeat alone is planned.", false)
                : new($"{path}.code", "This code is not known here. Use one such as QD, BID, TID or WK, or give a "
                    + "repeat with frequency, period and periodUnit."));
            return HasPattern(repeat) ? repeat : null;
        }

        var spelt = new Timing.RepeatComponent
        {
            Bounds = repeat.Bounds,
            Count = repeat.Count,
            CountMax = repeat.CountMax,
            Duration = repeat.Duration,
            DurationMax = repeat.DurationMax,
            DurationUnit = repeat.DurationUnit,
            Frequency = repeat.Period is null ? repeat.Frequency ?? frequency : repeat.Frequency,
            FrequencyMax = repeat.FrequencyMax,
            Period = repeat.Period ?? period,
            PeriodMax = repeat.PeriodMax,
            PeriodUnit = repeat.Period is null ? unit : repeat.PeriodUnit,
            DayOfWeekElement = repeat.DayOfWeekElement,
            TimeOfDayElement = repeat.TimeOfDayElement,
            WhenElement = when is null || Times(repeat) > 0 ? repeat.WhenElement : [new(when)],
            Offset = repeat.Offset,
            Extension = repeat.Extension,
        };

        // A code such as AM says when, and a repeat beside it may say how often.
        int stated = spelt.Frequency ?? (spelt.PeriodUnit == H ? 1 : Math.Max(1, Times(repeat)));
        if (when is null && stated * Hours(period, unit) != frequency * Hours(spelt.Period, spelt.PeriodUnit))
        {
            issues.Add(new($"{path}.code", "The code and the repeat disagree on how often. Correct one of them."));
            return null;
        }

        return spelt;
    }

    private static int Times(Timing.RepeatComponent repeat) => repeat.TimeOfDayElement.Count + repeat.WhenElement.Count;

    private static bool HasPattern(Timing.RepeatComponent? repeat) =>
        repeat is not null && (repeat.Period is not null || repeat.DayOfWeekElement.Count + Times(repeat) > 0);

    private static double? Hours(decimal? period, Timing.UnitsOfTime? unit) =>
        (double?)period * unit switch { H => 1, D => 24, Wk => 168, Mo => 720, _ => 0 };

    private static (int Frequency, int Period, Timing.UnitsOfTime Unit, Timing.EventTiming? When)? Meaning(
        string? code) => code?.Replace(".", "", StringComparison.Ordinal).Trim().ToUpperInvariant() switch
        {
            "QD" or "DAILY" => (1, 1, D, null),
            "BID" or "BD" => (2, 1, D, null),
            "TID" or "TDS" => (3, 1, D, null),
            "QID" or "QDS" => (4, 1, D, null),
            "AM" or "QAM" => (1, 1, D, MORN),
            "PM" => (1, 1, D, AFT),
            "BED" or "HS" or "QHS" => (1, 1, D, HS),
            "QOD" => (1, 2, D, null),
            "WK" or "WEEKLY" => (1, 1, Wk, null),
            "MO" => (1, 1, Mo, null),
            ['Q', .. var digits, 'H'] when byte.TryParse(digits, CultureInfo.InvariantCulture, out byte hours) =>
                (1, hours, H, null),
            _ => null,
        };
}

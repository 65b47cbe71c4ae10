using Hhc.Formats.Text;
using Hl7.Fhir.Model;
using Hl7.Fhir.Utility;
using static Hl7.Fhir.Model.Timing.EventTiming;

namespace Hhc.Exchange.Fhir;

/// <summary>When in the day an order's visits fall.</summary>
/// <param name="issues">Where what is wrong or assumed is noted.</param>
/// <param name="path">Where the order's repeat stands in its Bundle.</param>
internal sealed class TimesOfDay(List<FhirIssue> issues, string path)
{
    private const string LatestStartExtension = "urn:hhc:latest-start";

    /// <summary>Whether the order itself says when.</summary>
    public static bool AreStated(Timing.RepeatComponent repeat) =>
        repeat.TimeOfDayElement.Count + repeat.WhenElement.Count > 0
        || repeat.ExtensionAt(LatestStartExtension) is not null;

    /// <summary>A window for each visit of a day, in order; null stands for any time.</summary>
    public Window?[] Read(Timing.RepeatComponent repeat)
    {
        double? latest = Minutes((repeat.ExtensionAt(LatestStartExtension)?.Value as Time)?.Value);
        if (latest is null && repeat.ExtensionAt(LatestStartExtension) is not null)
        {
            issues.Add(new($"{path}.extension", $"{LatestStartExtension} takes a valueTime."));
        }

        Window?[] exact = [.. repeat.TimeOfDayElement.Select(time => Minutes(time?.Value)).Distinct()
            .Select(start => start is { } at ? new Window(at, at) : (Window?)null)];
        Window?[] parts = Events(repeat);
        Window?[] given = exact.Length + parts.Length == 0 ? Usual(repeat) : [.. exact, .. parts];
        if (given.Contains(null) || (exact.Length > 0 && parts.Length > 0) || given.Length > Limits.NeedsSharingDays)
        {
            issues.Add(new(path, $"Give up to {Limits.NeedsSharingDays} of timeOfDay, such as \"08:00:00\", or of "
                + "when, such as \"MORN\", but not both."));
            return [null];
        }

        // The extension ends the first window, and the others stay open as long.
        Window[] windows = [.. given.Select(window => window!.Value).OrderBy(window => window.From)];
        return windows is [var first, ..]
            ? [.. windows.Select(window => window with { To = window.From + latest - first.From ?? window.To })]
            : [latest is null ? null : new Window(0, latest.Value)];
    }

    private static double? Minutes(string? time) => ClockText.Parse(time?.Split('.')[0] ?? "");

    private static Window Hours(double from, double to) => new(from * 60, to * 60);

    private static Window? PartOfDay(Timing.EventTiming? when) => when switch
    {
        MORN => Hours(6, 12),
        MORN_early => Hours(6, 9),
        MORN_late => Hours(9, 12),
        NOON => Hours(11, 13),
        AFT => Hours(12, 18),
        AFT_early => Hours(12, 15),
        AFT_late => Hours(15, 18),
        EVE => Hours(18, 22),
        EVE_early => Hours(18, 20),
        EVE_late => Hours(20, 22),
        _ => null,
    };

    /// <summary>These go by the patient's own day, which no order tells.</summary>
    private static Window? Habit(Timing.EventTiming? when) => when switch
    {
        WAKE => Hours(6, 9),
        ACM => Hours(6.5, 8),
        CM => Hours(7, 9),
        PCM => Hours(8.5, 10),
        ACD => Hours(11, 12.5),
        CD => Hours(12, 13.5),
        PCD => Hours(13, 14.5),
        ACV => Hours(17, 18.5),
        CV => Hours(18, 19.5),
        PCV => Hours(19, 20.5),
        HS => Hours(20, 22),
        NIGHT or PHS => Hours(22, 24),
        _ => null,
    };

    private static Timing.EventTiming?[] EachMeal(Timing.EventTiming? when) => when switch
    {
        AC => [ACM, ACD, ACV],
        C => [CM, CD, CV],
        PC => [PCM, PCD, PCV],
        _ => [when],
    };

    private Window?[] Events(Timing.RepeatComponent repeat)
    {
        if (repeat.Offset > 0 && repeat.WhenElement.Count == 0)
        {
            issues.Add(new($"{path}.offset", "An offset counts from a when. Give one, or leave the offset out."));
        }

        List<Window?> windows = [];
        foreach (Timing.EventTiming? when in repeat.WhenElement.SelectMany(part => EachMeal(part?.Value)).Distinct())
        {
            double shift = (double)(repeat.Offset ?? 0) * (when is HS or ACM or ACD or ACV ? -1 : 1);
            Window? window = (PartOfDay(when) ?? Habit(when)) is var (from, to) ? new(from + shift, to + shift) : null;
            windows.Add(window);
            if (Habit(when) is not null && window is { From: >= 0, To: <= Limits.ClockMinutes } assumed)
            {
                issues.Add(new($"{path}.when", $"{when!.Value.GetLiteral()} is taken to mean a start from "
                    + $"{Clock(assumed.From)} to {Clock(assumed.To)}. For other hours, give timeOfDay.", false));
            }
        }

        return [.. windows];
    }

    /// <summary>Without windows, the visits of a day would be made back to back.</summary>
    private Window?[] Usual(Timing.RepeatComponent repeat)
    {
        bool isDaily = (repeat.Period, repeat.PeriodUnit) is (1, Timing.UnitsOfTime.D) or (24, Timing.UnitsOfTime.H);
        Timing.EventTiming[] parts = (isDaily ? repeat.Frequency : null) switch
        {
            2 => [MORN, EVE],
            3 => [MORN_early, AFT_early, EVE],
            4 => [MORN_early, NOON, AFT_late, EVE],
            _ => [],
        };
        if (parts.Length > 0)
        {
            string names = string.Join(", ", parts).Replace('_', '.');
            issues.Add(
                new(path, $"It names no times of day, so visits that have none yet are planned for {names}.", false));
        }

        return [.. parts.Select(part => PartOfDay(part))];
    }
}

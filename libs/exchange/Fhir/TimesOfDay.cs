using Hhc.Formats.Text;
using Hl7.Fhir.Model;
using static Hl7.Fhir.Model.Timing.EventTiming;

namespace Hhc.Exchange.Fhir;

/// <summary>When in the day an order's visits fall.</summary>
/// <param name="issues">Where what is wrong or assumed is noted.</param>
/// <param name="path">Where the order's repeat stands in its Bundle.</param>
internal sealed class TimesOfDay(List<FhirIssue> issues, string path)
{
    private const string LatestStartExtension = "urn:hhc:latest-start";

    /// <summary>A window for each visit of a day, in order; null stands for any time.</summary>
    public Window?[] Read(Timing.RepeatComponent repeat)
    {
        double? latest = Minutes((repeat.ExtensionAt(LatestStartExtension)?.Value as Time)?.Value);
        if (latest is null && repeat.ExtensionAt(LatestStartExtension) is not null)
        {
            issues.Add(new($"{path}.extension", $"{LatestStartExtension} takes a valueTime."));
        }

        Window?[] exact = [.. repeat.TimeOfDayElement.Select(time => Minutes(time?.Value))
            .Select(start => start is { } at ? new Window(at, at) : (Window?)null)];
        Window?[] parts = [.. repeat.WhenElement.Select(part => PartOfDay(part?.Value))];
        Window?[] given = exact.Length + parts.Length == 0 ? Usual(repeat) : [.. exact, .. parts];
        if (given.Contains(null) || (exact.Length > 0 && parts.Length > 0) || given.Length > Limits.NeedsSharingDays)
        {
            issues.Add(new(path, $"Give up to {Limits.NeedsSharingDays} of timeOfDay, or of MORN, NOON, AFT and EVE "
                + "under when, but not both. Meal times are not known here."));
            return [null];
        }

        // The extension ends the first window, and the others stay open as long.
        Window[] windows = [.. given.Select(window => window!.Value).OrderBy(window => window.From)];
        return windows is [var first, ..]
            ? [.. windows.Select(window => window with { To = window.From + latest - first.From ?? window.To })]
            : [latest is null ? null : new Window(0, latest.Value)];
    }

    private static double? Minutes(string? time) => ClockText.Parse(time?.Split('.')[0] ?? "");

    private static Window? PartOfDay(Timing.EventTiming? when) => when switch
    {
        MORN => new Window(6 * 60, 12 * 60),
        MORN_early => new Window(6 * 60, 9 * 60),
        MORN_late => new Window(9 * 60, 12 * 60),
        NOON => new Window(11 * 60, 13 * 60),
        AFT => new Window(12 * 60, 18 * 60),
        AFT_early => new Window(12 * 60, 15 * 60),
        AFT_late => new Window(15 * 60, 18 * 60),
        EVE => new Window(18 * 60, 22 * 60),
        _ => null,
    };

    /// <summary>Without windows, the visits of a day would be made back to back.</summary>
    private Window?[] Usual(Timing.RepeatComponent repeat)
    {
        Timing.EventTiming[] parts = (repeat.Frequency, repeat.Period, repeat.PeriodUnit) switch
        {
            (2, 1, Timing.UnitsOfTime.D) => [MORN, EVE],
            (3, 1, Timing.UnitsOfTime.D) => [MORN_early, AFT_early, EVE],
            (4, 1, Timing.UnitsOfTime.D) => [MORN_early, NOON, AFT_late, EVE],
            _ => [],
        };
        if (parts.Length > 0)
        {
            string names = string.Join(", ", parts).Replace('_', '.');
            issues.Add(new(path, $"It names no times of day, so the visits are planned for {names}.", false));
        }

        return [.. parts.Select(part => PartOfDay(part))];
    }
}

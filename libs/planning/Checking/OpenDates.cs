using Hhc.Planning.Validation;

namespace Hhc.Planning.Checking;

/// <summary>The dates on which a need can be due.</summary>
internal sealed class OpenDates(Problem problem, Patient patient, Need need, Absence[] away)
{
    /// <summary>How a date lies outside the patient's or the need's own, for a sentence; null if it does not.</summary>
    public static string? Outside(Patient patient, Need need, DateOnly date) =>
        date < patient.Starts ? $"before care starts on {patient.Starts:O}"
        : date > patient.Ends ? $"after care ends on {patient.Ends:O}"
        : date < need.Starts ? $"before that need starts on {need.Starts:O}"
        : date > need.Ends ? $"after that need ends on {need.Ends:O}"
        : null;

    public bool Has(DateOnly date) => date >= problem.Horizon!.First && date <= problem.Horizon.Last
        && !(date < patient.Starts || date > patient.Ends || date < need.Starts || date > need.Ends) && !IsAway(date);

    /// <summary>For a date that is not open.</summary>
    public string WhyNot(DateOnly date) =>
        Outside(patient, need, date) ?? (IsAway(date) ? "while away" : "outside the horizon");

    /// <summary>Whether an absence covers every start until the latest, or else until the next midnight.</summary>
    private bool IsAway(DateOnly date)
    {
        if (away.Length == 0)
        {
            return false;
        }

        double opens = need.AllWindows is [var first, ..] ? first.From : 0;
        double midnight = (Math.Floor(opens / Limits.DayMinutes) + 1) * Limits.DayMinutes;
        double latest = problem.Policy.LatestStart(need);
        return Array.Exists(away, absence =>
            absence.ByTheClock(date) is var (from, to) && from <= opens && (to > latest || to >= midnight));
    }
}

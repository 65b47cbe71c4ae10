using System.Globalization;

namespace Hhc.Planning.Absences;

/// <summary>Dates beside the standing week.</summary>
internal static class Dates
{
    public const int FirstYear = 2000;
    public const int LastYear = 2199;

    public static Weekday Weekday(this DateOnly date) => (Weekday)(((int)date.DayOfWeek + 6) % 7);

    /// <summary>Takes <c>2026-03-02</c>; null for anything else.</summary>
    public static DateOnly? Parse(string text) =>
        DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
        && date.Year is >= FirstYear and <= LastYear ? date : null;

    /// <summary>Of so many days from the first, those that are planned and on which somebody is away.</summary>
    public static IEnumerable<DateOnly> WithAbsences(Problem problem, DateOnly first, int days) =>
        Enumerable.Range(0, days).Select(first.AddDays).Where(date => problem.Days.Contains(date.Weekday())
            && problem.Absences?.Any(absence => absence.On(date) is not null) == true);

    /// <summary>The problem with those of the absences whose people it has.</summary>
    public static Problem WithAbsences(this Problem problem, IEnumerable<Absence>? absences)
    {
        if (absences?.ToList() is not { Count: > 0 } kept)
        {
            return problem.Absences is null ? problem : problem with { Absences = null };
        }

        HashSet<string?> operators = [.. problem.Operators.Select(op => op.Id)];
        HashSet<string?> patients = [.. problem.Patients.Select(patient => patient.Id)];
        kept.RemoveAll(absence => !operators.Contains(absence.Operator) && !patients.Contains(absence.Patient));
        return problem with { Absences = kept.Count == 0 ? null : kept };
    }
}

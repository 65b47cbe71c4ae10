using System.Globalization;

namespace Hhc.Planning.Absences;

/// <summary>Dates beside the standing week.</summary>
internal static class Dates
{
    public const int FirstYear = 2000;
    public const int LastYear = 2199;

    /// <summary>Takes <c>2026-03-02</c>; null for anything else.</summary>
    public static DateOnly? Parse(string text) =>
        DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
        && date.Year is >= FirstYear and <= LastYear ? date : null;

    /// <summary>Takes <c>2027-03-03T10:00</c>, with seconds or without; null for anything else.</summary>
    public static DateTime? ParseLocalTime(string text) => DateTime.TryParseExact(
        text.Replace(' ', 'T'),
        ["yyyy-MM-dd'T'H:mm", "yyyy-MM-dd'T'H:mm:ss.FFFFFFF"],
        CultureInfo.InvariantCulture,
        DateTimeStyles.None,
        out DateTime time) && time.Year is >= FirstYear and <= LastYear ? time : null;

    /// <summary>
    /// Of so many days from the first, those that are planned and on which somebody is away, or whose tours in the
    /// standing week run into a patient's absence on another date.
    /// </summary>
    public static IEnumerable<DateOnly> WithAbsences(Problem problem, Plan standing, DateOnly first, int days) =>
        Enumerable.Range(0, days).Select(first.AddDays).Where(date => problem.Days.Contains(date.Weekday())
            && problem.Absences is { } absences
            && (absences.Any(absence => absence.On(date) is not null) || RunsIntoAbsence(problem, standing, date)));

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

    private static bool RunsIntoAbsence(Problem problem, Plan standing, DateOnly date)
    {
        var dated = new DatedProblem(problem, date);
        IEnumerable<Stop> clashing =
            from tour in standing.Tours
            where tour.Day == dated.Day
            from stop in tour.Stops
            from away in dated.PatientAway(stop.Patient)
            let patient = problem.Patients.FirstOrDefault(one => one.Id == stop.Patient)
            let need = patient?.Needs.ElementAtOrDefault(stop.Need)
            where need is not null && DatedProblem.Clashes(away, stop.Start, need.Minutes)
            select stop;
        return clashing.Any();
    }
}

using static Hhc.Views.Wording;

namespace Hhc.Services.Intake.Dashboard.Absences;

/// <summary>How dates and absences read on the pages.</summary>
internal static class AbsenceText
{
    public static string Iso(DateOnly date) => FormattableString.Invariant($"{date:O}");

    /// <summary>"Mon 2 Mar", with the year where it is not this one.</summary>
    public static string Short(DateOnly date, DateOnly today) =>
        FormattableString.Invariant($"{date:ddd d MMM}{(date.Year == today.Year ? "" : $" {date:yyyy}")}");

    /// <summary>The same, but "Today" and "Tomorrow".</summary>
    public static string Near(DateOnly date, DateOnly today) =>
        date == today ? "Today" : date == today.AddDays(1) ? "Tomorrow" : Short(date, today);

    public static string Span(Absence absence, DateOnly today)
    {
        string? leaves = absence.Leaves is { } from ? $" from {Clock(from)}" : null;
        string? returns = absence.Returns is { } to ? $" until {Clock(to)}" : null;
        return absence.Last == absence.From
            ? $"{Short(absence.From, today)}{leaves}{returns}"
            : $"{Short(absence.From, today)}{leaves} to {Short(absence.Last, today)}{returns}";
    }
}

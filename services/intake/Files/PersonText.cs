using static Hhc.Planning.Validation.Wording;

namespace Hhc.Services.Intake.Files;

/// <summary>People in words, with every field that a spreadsheet can change: a preview is confirmed by them.</summary>
internal static class PersonText
{
    public static string Of(Operator op) => List(
        ", ",
        $"{Number(op.Capacity)} min a day",
        $"level {op.Skill}",
        Names("holds", op.Qualifications),
        Days(op.Days),
        Hours(op.Shift),
        op.Break is { } rest
            ? $"{Number(rest.Minutes)} min break starting {Hours(rest.Window)}"
                + (rest.After > 0 ? $" on days over {Number(rest.After)} min" : "")
            : null,
        op.Overtime > 0 ? $"up to {Number(op.Overtime)} min overtime" : null,
        op.VisitCost is { } cost ? $"external at {Number(cost)} a visit" : null,
        Where(op.Home));

    public static string Of(Patient patient) => List(
        "; ",
        [
            .. patient.Needs.Select(Of),
            patient.VisitsPerDay > 1 ? $"up to {patient.VisitsPerDay} visits a day" : null,
            patient.Operator is { } pin ? $"pinned to {pin}" : null,
            Names("prefers", patient.Prefers),
            Names("refuses", patient.Refuses),
            patient.Continuity is { } continuity ? $"continuity {continuity.ToString().ToLowerInvariant()}" : null,
            patient.MaxOperators is { } most ? $"at most {Count(most, "operator")}" : null,
            Where(patient.Location),
        ]);

    public static string Of(Absence absence) => List(
        " ",
        $"away from {absence.From:O}",
        absence.Leaves is { } leaves ? Clock(leaves) : null,
        $"to {absence.Last:O}",
        absence.Returns is { } returns ? Clock(returns) : null);

    public static string List(string gap, params string?[] parts) => string.Join(gap, parts.OfType<string>());

    private static string Of(Need need) => List(
        ", ",
        $"{need.Visits} × {Number(need.Minutes)} min",
        $"level {need.Skill}",
        Names("needs", need.Qualifications),
        Days(need.Days),
        Hours(need.Window),
        need.MaxLateness is { } late ? $"at most {Number(late)} min late" : null,
        need.MinGapDays is { } gap ? $"{Count(gap, "day")} apart" : null,
        need.With is { } with ? $"with need {with + 1}" : null,
        need.After is { } after ? $"after need {after + 1}" : null,
        need.Gap is not var (least, most) ? null
            : double.IsFinite(most) ? $"{Number(least)} to {Number(most)} min later"
            : $"at least {Number(least)} min later",
        need.Operator is { } pin ? $"only by {pin}" : null);

    private static string? Names(string verb, IReadOnlyList<string>? names) =>
        names is { Count: > 0 } ? $"{verb} {string.Join(" and ", names)}" : null;

    private static string? Days(IReadOnlyList<Weekday>? days) =>
        days is [] ? "no day" : days is null ? null : string.Join(' ', days);

    private static string? Hours(Window? window) => window is not var (from, to) ? null
        : double.IsFinite(to) ? $"{Clock(from)} to {Clock(to)}"
        : $"from {Clock(from)}";

    private static string? Where(Location? location) => location switch
    {
        { Lat: { } lat, Lon: { } lon } => FormattableString.Invariant($"at {lat}, {lon}"),
        { Place: { } place } => $"at {place}",
        _ => null,
    };
}

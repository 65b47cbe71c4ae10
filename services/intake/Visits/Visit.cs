using Hhc.Planning.Live;
using Hhc.Services.Intake.Api;

namespace Hhc.Services.Intake.Visits;

/// <summary>One visit of a dated district, as the API gives it and the record keeps it.</summary>
internal sealed record Visit
{
    public required string Id { get; init; }

    public required string Patient { get; init; }

    public required int Need { get; init; }

    public required string NeedId { get; init; }

    public required DateOnly Date { get; init; }

    /// <summary>Null for a visit that is uncovered or cancelled, as are its shift and its start.</summary>
    public string? Operator { get; init; }

    public int? Shift { get; init; }

    public double? Start { get; init; }

    public required double Minutes { get; init; }

    public required int Priority { get; init; }

    /// <summary>One of <see cref="VisitStatus"/>.</summary>
    public required string Status { get; init; }

    public required bool Locked { get; init; }

    public double? ExpectedStart { get; init; }

    public bool? Late { get; init; }

    public DateTimeOffset? Arrived { get; init; }

    public DateTimeOffset? Left { get; init; }

    public DateOnly? Due { get; init; }

    public IReadOnlyList<string>? Forced { get; init; }

    public string? Reason { get; init; }

    public string? Detail { get; init; }

    public IReadOnlyList<Way>? Options { get; init; }

    public Visited? Person { get; init; }

    /// <summary>As the plan has it, with nothing of its check-ins.</summary>
    public static Visit Of(Appointment planned, Patient patient)
    {
        Need need = patient.Needs[planned.Need];
        return new Visit
        {
            Id = planned.Visit,
            Patient = patient.Id,
            Need = planned.Need,
            NeedId = need.KeyAt(planned.Need),
            Date = planned.Date,
            Operator = planned.Operator,
            Shift = planned.Stop is null ? null : planned.Shift,
            Start = planned.Stop?.Start,
            Minutes = need.Minutes,
            Priority = patient.PriorityOf(need),
            Status = planned.Stop is not null ? VisitStatus.Planned
                : planned.Missed is not null ? VisitStatus.Uncovered
                : VisitStatus.Cancelled,
            Locked = planned.Stop?.Locked == true,
            Due = planned.Stop?.Due,
            Forced = planned.Stop?.Forced,
            Reason = planned.Missed?.Reason,
            Detail = planned.Missed?.Detail,
        };
    }

    /// <summary>Its ETag, of where it stands in the plan. A check-in or a forecast does not change it.</summary>
    public string Tag() => EntityTags.Of(
        FormattableString.Invariant($"{Date:O} {Start} {Locked} {Status == VisitStatus.Cancelled} {Operator}"))!;

    /// <summary>Sorts by date and start. Visits without a start end their date.</summary>
    public string SortKey() => FormattableString.Invariant($"{Date:O} {Start ?? 9999:0000.00} {Id}");
}

/// <summary>What someone who visits a patient needs to know of them.</summary>
internal sealed record Visited(string? Name, string? Address, string? Phone, string? Notes, Location Location);

internal static class VisitStatus
{
    public const string Planned = "planned";
    public const string Uncovered = "uncovered";
    public const string Cancelled = "cancelled";
    public const string UnderWay = "under-way";
    public const string Done = "done";
    public const string NoAccess = "no-access";
    public const string Overdue = "overdue";

    public static readonly string[] All = [Planned, Uncovered, Cancelled, UnderWay, Done, NoAccess, Overdue];
}

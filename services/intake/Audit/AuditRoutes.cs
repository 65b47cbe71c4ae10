using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Audit;

internal sealed record AuditPage(IReadOnlyList<AuditEntry> Entries, string? Next = null);

/// <summary>Who changed what in a district, and when.</summary>
internal static class AuditRoutes
{
    public static void MapAudit(this RouteGroupBuilder routes) => routes.MapGet("{d}/audit", ListAsync)
        .WithName("listAudit").Gives<AuditPage>("Lists who changed what, and when, newest first");

    private static async Task<IResult> ListAsync(
        string d,
        string? before,
        string? limit,
        string? after,
        string? patient,
        string? by,
        ChangeLog log,
        CancellationToken cancel)
    {
        var paging = Paging.Of(limit, after);
        long end = Math.Min(
            Requests.Whole(nameof(before), before, least: 1) ?? long.MaxValue, paging.AfterNumber ?? long.MaxValue);
        District district = await log.CurrentAsync(d, cancel) ?? throw Refusal.NoDistrict(d);
        List<AuditEntry> found = await log.Trail.ReadAsync(d, Math.Min(district.State.Revision, end - 1), cancel)
            .Where(entry => by is null || entry.By == by)
            .Where(entry => patient is null || entry.Edits.Any(edit => edit.Patient == patient))
            .Take(paging.Limit + 1)
            .ToListAsync(cancel);
        (IReadOnlyList<AuditEntry> entries, string? next) = paging.Cut(found, entry => $"{entry.Revision}");
        return Requests.Json(new AuditPage(entries, next));
    }
}

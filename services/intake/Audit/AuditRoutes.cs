using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Audit;

internal sealed record AuditPage(IReadOnlyList<AuditEntry> Entries);

/// <summary>Which key changed what in a district, and when.</summary>
internal static class AuditRoutes
{
    public static void MapAudit(this RouteGroupBuilder routes) => routes.MapGet("{d}/audit", ListAsync)
        .Gives<AuditPage>("Lists which key changed what, and when, newest first");

    private static async Task<IResult> ListAsync(
        string d, string? before, string? limit, string? patient, string? by, ChangeLog log, CancellationToken cancel)
    {
        int most = (int)(Requests.Whole(nameof(limit), limit, 1, 1000) ?? 100);
        long end = Requests.Whole(nameof(before), before, least: 1) ?? long.MaxValue;
        District district = await log.CurrentAsync(d, cancel) ?? throw Refusal.NoDistrict(d);
        return Requests.Json(new AuditPage(await log.Trail
            .ReadAsync(d, Math.Min(district.State.Revision, end - 1), cancel)
            .Where(entry => by is null || entry.By == by)
            .Where(entry => patient is null || entry.Edits.Any(edit => edit.Patient == patient))
            .Take(most)
            .ToListAsync(cancel)));
    }
}

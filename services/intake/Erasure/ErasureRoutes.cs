using Hhc.Infra.Hosting;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Erasure;

/// <summary>How far an erasure has come.</summary>
/// <param name="Revision">The change that asked for it.</param>
/// <param name="WaitingFor">The services whose stores may still hold something of the patient.</param>
/// <param name="Found">
/// In the answer to the request: false where intake knew nothing of the id, as after a typo.
/// </param>
internal sealed record ErasureStatus(
    long Revision, bool Complete, IReadOnlyList<string> WaitingFor, bool? Found = null);

/// <summary>Erases a patient, and tells when that is complete.</summary>
internal static class ErasureRoutes
{
    public static void AddErasure(this IServiceCollection services) => services
        .AddSingleton<ErasureProgress>()
        .AddSingleton<Whereabouts>()
        .AddSingleton<Redaction>()
        .AddWorker<Eraser>()
        .AddHostedService<ErasureSweep>();

    public static void MapErasure(this RouteGroupBuilder routes)
    {
        routes.MapPost("{d}/patients/{id}/erase", EraseAsync).WithName("erasePatient")
            .WithMetadata(Conditional.OnPatient)
            .Gives<ErasureStatus>("Discharges a patient, and removes all about them from every store", status: 202);
        routes.MapDelete("{d}", DeleteAsync).WithName("deleteDistrict").WithMetadata(Conditional.OnDistrict)
            .Gives<ErasureStatus>("Deletes a district, and erases everybody who was in it", status: 202);
        routes.MapGet("{d}/erasures/{erasure}", StatusAsync).WithName("getErasure")
            .Gives<ErasureStatus>("Tells whether the erasure of a revision is complete, or waits until it is");
    }

    /// <summary>
    /// An unknown id is erased all the same: the estimator may hold someone whom intake has long dropped.
    /// </summary>
    private static async Task<IResult> EraseAsync(
        string d,
        string id,
        HttpContext context,
        DistrictReader reader,
        DistrictWriter writer,
        Whereabouts whereabouts,
        ErasureProgress progress,
        Eraser eraser)
    {
        (id, CancellationToken cancel) = (context.PersonId(id), context.RequestAborted);
        await reader.RequireAsync(d, cancel);
        HashSet<Location> homes = await whereabouts.OfAsync(d, id, cancel);
        await progress.BeginAsync(d, cancel);

        (long? open, bool found) = (null, false);
        long written = await writer.WriteAsync(d, context, Decide);
        eraser.Wake(d);
        return Requests.Json(await StatusOfAsync(d, open ?? written, progress, cancel) with { Found = found }, 202);

        IEnumerable<Edit> Decide(District district)
        {
            Patient? patient = district.FindPatient(id);
            homes.UnionWith(patient is null ? [] : [patient.Location.OwnedBy(id)]);
            string[] rows = Whereabouts.RowsToDrop(district.State.Problem, id, homes);
            found = homes.Count + rows.Length > 0 || district.HasSeen(new PatientDischarged(id));
            open = district.Erasures.OpenFor(id)?.Revision;
            Edit?[] edits =
            [
                patient is null ? null : new PatientDischarged(id),
                rows.Length == 0 ? null : new PlacesChanged([], [], rows),
                new PatientErased(id),
            ];
            return open is null ? edits.OfType<Edit>() : [];
        }
    }

    /// <summary>Empties the district and begins an erasure, which in a deleted district spares nobody.</summary>
    private static async Task<IResult> DeleteAsync(
        string d,
        string? confirm,
        HttpContext context,
        DistrictReader reader,
        DistrictWriter writer,
        ErasureProgress progress,
        Eraser eraser)
    {
        CancellationToken cancel = context.RequestAborted;
        _ = await reader.FindAsync(d, cancel) ?? throw Refusal.NoDistrict(d);
        if (confirm != d)
        {
            throw new Refusal(
                400, nameof(confirm), "This cannot be undone. To go ahead, add ?confirm= and the id again.");
        }

        await progress.BeginAsync(d, cancel);
        long? earlier = null;
        long written = await writer.WriteAsync(d, context, Decide);
        eraser.Wake(d);
        return Requests.Json(await StatusOfAsync(d, earlier ?? written, progress, cancel), 202);

        IEnumerable<Edit> Decide(District district)
        {
            earlier = district.IsDeleted ? district.Erasures.Revisions[^1] : null;
            var nobody = new Problem { Center = Location.At(0, 0), Operators = [], Patients = [] };
            return district.IsDeleted ? [] :
            [
                new DistrictDefined(Payload.Of(nobody), new ReplanRule()),
                .. district.State.Problem.Patients.Select(one => one.Id).DefaultIfEmpty("-")
                    .Select(id => new PatientErased(id)),
            ];
        }
    }

    private static async Task<IResult> StatusAsync(
        string d,
        string erasure,
        string? wait,
        DistrictReader reader,
        ErasureProgress progress,
        Signals signals,
        IHostApplicationLifetime host,
        TimeProvider clock,
        CancellationToken cancel)
    {
        long revision = Requests.Whole(nameof(erasure), erasure)!.Value;
        TimeSpan longest = TimeSpan.FromSeconds(Requests.Number(nameof(wait), wait, 0, 600) ?? 0);
        using var patience = new TimeLimit(clock, longest, cancel, host.ApplicationStopping);
        DistrictView view = await reader.FindAsync(d, cancel) ?? throw Refusal.NoDistrict(d);
        if (!view.District.Erasures.Revisions.Contains(revision))
        {
            throw new Refusal(
                404, nameof(erasure), $"Revision {revision} is none of the last {Erasures.Remembered} erasures.");
        }

        while (true)
        {
            Task next = signals.Next(d);
            ErasureStatus status = await StatusOfAsync(d, revision, progress, cancel);
            if (status.Complete || patience.IsCancellationRequested)
            {
                return Requests.Json(status);
            }

            await signals.WaitAsync(next, patience.Token);
        }
    }

    private static async Task<ErasureStatus> StatusOfAsync(
        string d, long revision, ErasureProgress progress, CancellationToken cancel)
    {
        string[] waitingFor = await progress.WaitingForAsync(d, revision, cancel);
        return new ErasureStatus(revision, waitingFor.Length == 0, waitingFor);
    }
}

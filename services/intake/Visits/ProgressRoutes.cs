using System.Globalization;
using System.Text.RegularExpressions;
using Hhc.Formats.Json;
using Hhc.Planning.Absences;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Visits;

internal sealed record CheckInList(IReadOnlyList<CheckIn> Events, string? Next = null);

/// <param name="Last">The number to give as <c>since</c> once every page has been read.</param>
internal sealed record VisitChangeList(IReadOnlyList<VisitsChanged> Changes, long Last, string? Next = null);

/// <param name="Needs">Of all the lengths, and not only of this page's.</param>
internal sealed record LengthList(
    IReadOnlyList<OfferedLength> Lengths, IReadOnlyList<NeedLength> Needs, string? Next = null);

/// <summary>Check-ins, and what follows from them.</summary>
internal static partial class ProgressRoutes
{
    private const int LongestId = 200;

    public static void MapProgress(this RouteGroupBuilder routes)
    {
        routes.MapPost("{d}/visits/{id}/events", CheckInAsync).WithName("checkIn").OpenToItsCarer().Takes<CheckIn>()
            .Gives<CheckedIn>("Reports that an operator arrived, left or was not let in", status: 202);
        routes.MapGet("{d}/visits/{id}/events", ListCheckInsAsync).WithName("listCheckIns").OpenToItsCarer()
            .Gives<CheckInList>("Lists a visit's check-ins, by their time");
        routes.MapGet("{d}/visit-changes", ListChangesAsync).WithName("listVisitChanges")
            .Gives<VisitChangeList>(
                "Lists the check-ins, expected starts and alerts of the last days, or waits for one");
        routes.MapGet("{d}/lengths", ListLengthsAsync).WithName("listLengths")
            .Gives<LengthList>("Lists how long visits really take, beside what is ordered");
    }

    private static async Task<IResult> CheckInAsync(
        string d, string id, HttpContext context, DistrictReader districts, CheckIns checkIns)
    {
        CheckIn checkIn = await context.OptionsAsync(fields => new CheckIn(
            IdOf(fields.Required("id")),
            CheckIns.Kinds[Math.Max(0, fields.Required("kind").Choice(CheckIns.Kinds))],
            InstantOf(fields.Required("at")),
            fields.Optional("location") is { } location ? LocationOf(location) : null));
        DistrictView view = await districts.RequireAsync(d, context.RequestAborted);
        return Requests.Json(await checkIns.RecordAsync(view, id, checkIn, context.RequestAborted), 202);
    }

    private static async Task<IResult> ListCheckInsAsync(
        string d, string id, string? limit, string? after, HttpContext context,
        DistrictReader districts, VisitReader reader)
    {
        var paging = Paging.Of(limit, after);
        DistrictView view = await districts.RequireAsync(d, context.RequestAborted);
        (_, IReadOnlyList<CheckIn> all) = await reader.RequireWithCheckInsAsync(view, id, context.RequestAborted);
        (IReadOnlyList<CheckIn> page, string? next) = paging.Take(all, one => $"{one.At.UtcDateTime:O} {one.Id}");
        return Requests.Json(new CheckInList(page, next));
    }

    private static async Task<IResult> ListChangesAsync(
        string d,
        string? since,
        string? limit,
        string? after,
        string? wait,
        DistrictReader districts,
        VisitLog log,
        Signals signals,
        IHostApplicationLifetime host,
        TimeProvider clock,
        CancellationToken cancel)
    {
        var paging = Paging.Of(limit, after);
        long seen = paging.AfterNumber ?? Requests.Whole(nameof(since), since) ?? 0;
        double seconds = Requests.Number(nameof(wait), wait, 0, 600) ?? 0;
        using var patience = new TimeLimit(clock, TimeSpan.FromSeconds(seconds), cancel, host.ApplicationStopping);
        VisitReader.PlanOf(await districts.RequireAsync(d, cancel));
        while (true)
        {
            Task signal = signals.Next(d);
            List<VisitsChanged> found = await log.AfterAsync(d, seen, paging.Limit + 1, cancel);
            if (found.Count > 0 || seconds == 0 || patience.IsCancellationRequested)
            {
                (IReadOnlyList<VisitsChanged> page, string? next) = paging.Cut(found, one => $"{one.Number}");
                return Requests.Json(new VisitChangeList(page, page is [.., var last] ? last.Number : seen, next));
            }

            await signals.WaitAsync(signal, patience.Token);
        }
    }

    private static async Task<IResult> ListLengthsAsync(
        string d, string? limit, string? after, DistrictReader districts, CancellationToken cancel)
    {
        var paging = Paging.Of(limit, after, usual: Paging.Most);
        OfferedLength[] all = [.. OfferedLengths.Of(await districts.RequireAsync(d, cancel))];
        (IReadOnlyList<OfferedLength> page, string? next) = paging.Take(all, one => $"{one.Patient}\n{one.NeedId}");
        return Requests.Json(new LengthList(page, [.. OfferedLengths.ByNeed(all)], next));
    }

    private static string IdOf(JsonField field)
    {
        string id = field.Text();
        if (string.IsNullOrWhiteSpace(id) || id.Length > LongestId)
        {
            field.Fail($"Must have 1 to {LongestId} characters. Give each check-in its own, and the same when it is "
                + "sent again.");
        }

        return id;
    }

    /// <summary>A time without an offset would be read in the server's zone, so it is refused.</summary>
    private static DateTimeOffset InstantOf(JsonField field)
    {
        string text = field.Text();
        if (Instant().IsMatch(text)
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out DateTimeOffset at)
            && at.Year is >= Dates.FirstYear and <= Dates.LastYear)
        {
            return at;
        }

        field.Fail($"{Wording.Quote(text)} is not a time with its offset, such as \"2027-03-03T10:05:00+01:00\" or "
            + "\"2027-03-03T09:05:00Z\".");
        return default;
    }

    private static Location LocationOf(JsonField field)
    {
        (Location location, var faults) = (LocationJson.Read(field), new FaultList());
        if (!TravelRules.CheckCoordinates("location", location, faults))
        {
            field.Fail(faults.Faults[0].Message);
        }

        return location;
    }

    [GeneratedRegex(@"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)$", RegexOptions.IgnoreCase)]
    private static partial Regex Instant();
}

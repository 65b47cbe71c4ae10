using Hhc.Exchange.Exports;
using Hhc.Planning.Live;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Visits;

/// <summary>The answer to a check-in, once it is durable.</summary>
/// <param name="Revision">The district's. A check-in makes none.</param>
/// <param name="Repeated">The visit had a check-in with this id already.</param>
internal sealed record CheckedIn(long Revision, bool Repeated, Visit Visit);

/// <summary>Takes check-ins, which may come late, twice and in any order.</summary>
internal sealed class CheckIns(VisitReader visits, VisitLog log, DayWatch watch, TimeProvider clock)
{
    public static readonly string[] Kinds = [VisitNewsKinds.Arrived, VisitNewsKinds.Left, VisitNewsKinds.NoAccess];

    private const int MostForOneVisit = 50;

    /// <summary>On another date than the visit's, a check-in this far from its start is taken for a slip.</summary>
    private const double FurthestMinutes = 12 * 60;

    /// <summary>A phone's clock may be this far ahead.</summary>
    private static readonly TimeSpan Skew = TimeSpan.FromMinutes(10);

    /// <exception cref="Refusal">There is no such visit, or the check-in cannot be of it.</exception>
    public async Task<CheckedIn> RecordAsync(DistrictView view, string id, CheckIn checkIn, CancellationToken cancel)
    {
        (Visit visit, IReadOnlyList<CheckIn> known) = await visits.RequireWithCheckInsAsync(view, id, cancel);
        if (known.Any(one => one.Id == checkIn.Id))
        {
            return new CheckedIn(view.Revision, true, visit);
        }

        Require(view, visit, checkIn, known.Count);
        var entry = new VisitEntry(
            [new VisitNews(id, visit.Patient, visit.Date, visit.Operator!, checkIn.Kind)],
            checkIn,
            new TourKey(visit.Operator!, visit.Date, visit.Shift ?? 0));
        bool isNew = await log.AppendAsync(
            view,
            progress => progress.Of(id, visit.Date)?.CheckIns.Any(one => one.Id == checkIn.Id) == true ? null : entry,
            cancel);
        watch.Wake(view.Id);
        return new CheckedIn(view.Revision, !isNew, await visits.RequireAsync(view, id, cancel));
    }

    private void Require(DistrictView view, Visit visit, CheckIn checkIn, int known)
    {
        DateTime local = clock.LocalIn(view.Problem.TimeZone, checkIn.At);
        double minute = visit.Date.MinutesTo(local);
        if (checkIn.At > clock.GetUtcNow() + Skew)
        {
            throw new Refusal(
                400, "at", $"Is {Wording.Count((long)(checkIn.At - clock.GetUtcNow()).TotalMinutes, "minute")} "
                + "in the future. Check the sender's clock, and the offset.");
        }

        if (visit.Operator is null)
        {
            throw new Refusal(409, "id", $"The visit is {visit.Status}, so it is on nobody's tour. Move it to the "
                + "operator who makes it, and send this again.");
        }

        if (DateOnly.FromDateTime(local) != visit.Date && Math.Abs(minute - (visit.Start ?? minute)) > FurthestMinutes)
        {
            throw new Refusal(409, "at", $"Is on {DateOnly.FromDateTime(local):O}, and the visit is planned for "
                + $"{visit.Date:O}. Is this the right visit? If so, move it first.");
        }

        if (known >= MostForOneVisit)
        {
            throw new Refusal(ErrorType.LimitReached, "id", $"The visit has {known} check-ins, which is the most. "
                + "When you send one again, give it the same id.");
        }
    }
}

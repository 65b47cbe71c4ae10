using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Dated;

namespace Hhc.Services.Assigner.Deciding;

/// <summary>Which waiting changes a district's rule lets through now.</summary>
internal static class Pace
{
    /// <summary>The edits to fold into one solve and, where some are held back, how long until they are due.</summary>
    public static (List<Received> Due, TimeSpan? Wait) Of(
        DistrictState district, IReadOnlyList<Received[]> waiting, DateTimeOffset now)
    {
        bool isDated = district.Problem.Horizon is not null;
        bool IsAlone(Received[] parts) => isDated && parts.Any(one => DatedChange.StandsAlone(one.Edit));
        List<Received[]> care =
        [
            .. waiting.Where(parts =>
                IsAlone(parts) || parts.Any(one => one.Edit is not (HistoryChanged or AbsenceEdit or ProgressNoted))),
        ];
        bool urgent = care.Any(parts => IsAlone(parts) || parts.Any(one =>
            one.Edit is DistrictDefined or ReplanRequested or PatientErased or ErasuresSealed or DayBegan));
        if (care.Count > 0 && !urgent && DueAt(district, care.Count, care[0][0].Edit.At) is { } due && due > now)
        {
            return ([.. waiting.TakeWhile(parts => parts != care[0]).SelectMany(parts => parts)], due - now);
        }

        // What comes before a replan gets its own plan at once, and does not wait for the search. A district that is
        // defined anew may gain or lose its dates, so the edits of dates that follow are looked at after that.
        IEnumerable<Received[]> taken = waiting.TakeWhile((parts, index) => index == 0 || !(
            IsAlone(waiting[0]) || parts.Any(one => one.Edit is ReplanRequested)
            || (parts.Any(one => DatedChange.StandsAlone(one.Edit))
                && (isDated || waiting.Take(index).Any(earlier => earlier[0].Edit is DistrictDefined)))));
        return ([.. taken.SelectMany(parts => parts)], null);
    }

    private static DateTimeOffset? DueAt(DistrictState district, int changes, DateTimeOffset oldest)
    {
        TimeSpan period = TimeSpan.FromMinutes(district.Replan.Minutes);
        return district.Replan.When switch
        {
            ReplanRule.Batch when changes < district.Replan.Size => oldest + period,
            ReplanRule.Interval =>
                district.DefinedAt + (period * (Math.Floor((oldest - district.DefinedAt) / period) + 1)),
            _ => null,
        };
    }
}

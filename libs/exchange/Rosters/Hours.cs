using Hhc.Exchange.Exports;
using Hhc.Exchange.Sheets;
using Hhc.Views.Week;

namespace Hhc.Exchange.Rosters;

/// <summary>Each operator's planned hours in each week, as decimals, which is how payroll programs take them.</summary>
internal static class Hours
{
    public static byte[] Write(Export export) => RosterCsv.Write(PageOf(export));

    public static Page PageOf(Export export) => new(
        "hours",
        [
            "operator", "name", "from", "to", "days", "shifts", "visits", "care (h)", "travel (h)", "waiting (h)",
            "breaks (h)", "paid span (h)", "overtime (h)", "weekly limit (h)", "distance (km)",
        ],
        [
            .. from caseload in export.Caseloads
               from week in export.View.Weeks
               select RowOf(week, week.Caseloads[caseload.Index]),
        ])
    {
        TextColumns = ["operator"],
    };

    private static object?[] RowOf(WeekView week, Caseload caseload)
    {
        (Operator op, IReadOnlyList<TourView> tours) = (caseload.Operator, caseload.Tours);
        (DateOnly? date, Horizon? dates) = (week.Plan.Cover?.Date, week.Problem.Horizon);
        double travel = tours.Sum(tour => tour.ExpectedTravel);

        // The same minutes may be beyond both a shift's capacity and the week's, and count once.
        double overtime =
            Math.Max(tours.Sum(tour => tour.Overtime), caseload.Service + travel - op.WeeklyCapacity ?? 0);
        bool measured = tours.Count > 0 && tours.All(tour => tour.Kilometres is not null);
        return
        [
            op.Id, op.Name, dates?.First ?? date, dates?.Last ?? date, tours.DistinctBy(tour => tour.Day).Count(),
            tours.Count, caseload.Visits, InHours(caseload.Service), InHours(travel), InHours(caseload.Waiting),
            InHours(tours.Sum(BreakWithin)), InHours(tours.Sum(tour => tour.Return - tour.Departure)),
            InHours(overtime), InHours(op.WeeklyCapacity),
            measured ? Math.Round(tours.Sum(tour => tour.Kilometres!.Value), 1) : null,
        ];
    }

    /// <summary>A break that is taken before leaving, or after the return, is no part of the span.</summary>
    private static double BreakWithin(TourView tour) => tour.Break is var (from, to)
        ? Math.Max(0, Math.Min(to, tour.Return) - Math.Max(from, tour.Departure))
        : 0;

    private static double? InHours(double? minutes) =>
        minutes is { } length ? Math.Round(length / 60, 2, MidpointRounding.AwayFromZero) : null;
}

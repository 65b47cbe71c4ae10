using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets;

/// <summary>Completed tours from a table with a row for each leg driven.</summary>
internal static class HistorySheet
{
    public static List<CompletedTour> Read(Table table, Cast cast, DateOrder? order, Remarks remarks)
    {
        var dates = new DateCells(table.Rows.Select(row => table.At(row, "date")), order);
        (KnownIds staff, KnownIds patients) = cast;
        Dictionary<(string, DateOnly), Day> days = [];
        List<CompletedTour> tours = [];
        foreach (Row row in table.Rows)
        {
            table.Require(row, "date", "operator", "travelMinutes");
            double minutes = table.Minutes(row, "travelMinutes", most: 0) ?? 0;
            if (minutes is < 0 or > Limits.LegMinutes)
            {
                table.Fail(row, "travelMinutes", $"Must be from 0 to {Number(Limits.LegMinutes)}.");
            }

            Location? location = table.Where(row);
            var faults = new FaultList();
            TravelRules.CheckCoordinates("", location ?? new Location(), faults);
            faults.Faults.ToList().ForEach(fault => table.Fail(row, fault.Path, fault.Message));
            if (table.Read(row, "date", dates.Read) is not { } date || table.Text(row, "operator") is not { } text)
            {
                continue;
            }

            string op = staff.Resolve(text);
            Day day = days.GetValueOrDefault((op, date)) ?? (days[(op, date)] = new Day());
            (day.Minutes, day.Last) = (day.Minutes + minutes, row);
            if (table.Text(row, "patient") is { } patient)
            {
                day.Stops.Add(new VisitedStop { Patient = patients.Resolve(patient), Location = location });
            }
            else if (day.Stops.Count == 0)
            {
                table.Fail(
                    row, "patient", "Is empty, which marks the way back, but no visit of that day comes before.");
            }
            else
            {
                tours.Add(day.Close(op, date));
            }
        }

        // Without the way back the total is too short, and would teach that the operator is fast.
        int[] open = [.. days.Values.Where(day => day.Stops.Count > 0).Select(day => day.Last!.Number)];
        if (open.Length > 0)
        {
            remarks.Warn($"{table.Title}: {Count(open.Length, "tour")} left out for lack of a last row with no "
                + $"patient, which gives the way back. See row {string.Join(", ", open.Order().Take(10))}.");
        }

        return tours;
    }

    /// <summary>An operator's date so far. Rows after the way back begin another tour.</summary>
    private sealed class Day
    {
        private int closed;

        public List<VisitedStop> Stops { get; private set; } = [];

        public double Minutes { get; set; }

        public Row? Last { get; set; }

        public CompletedTour Close(string op, DateOnly date)
        {
            var tour = new CompletedTour
            {
                Id = $"{op}-{date:O}{(++closed == 1 ? "" : $"-{closed}")}",
                Operator = op,
                Date = date,
                Stops = Stops,
                TravelMinutes = Math.Round(Minutes, 6),
            };
            (Stops, Minutes) = ([], 0);
            return tour;
        }
    }
}

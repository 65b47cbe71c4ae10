using System.Globalization;
using System.Text;
using Hhc.Planning;

namespace Hhc.Views.Week;

/// <summary>The whole hours that hold every tour of a week. Timeline cells are drawn in its minutes.</summary>
internal sealed class TimeAxis
{
    private const int MostLabels = 4;

    private readonly double from;
    private readonly double length;

    public TimeAxis(IReadOnlyCollection<TourView> tours)
    {
        from = 60 * Math.Floor(tours.Select(tour => Math.Max(0, tour.Departure)).DefaultIfEmpty(8 * 60).Min() / 60);
        double to = 60 * Math.Ceiling(tours.Select(tour => tour.Return).DefaultIfEmpty(16 * 60).Max() / 60);
        length = Math.Max(60, to - from);
        ViewBox = FormattableString.Invariant($"{from} 0 {length} 10");
        double step = 60 * Math.Ceiling(length / 60 / MostLabels);
        int withRoom = (int)Math.Ceiling(0.85 * length / step);
        Ticks = [.. Enumerable.Range(0, withRoom).Select(tick => from + (tick * step))];
    }

    public string ViewBox { get; }

    public IReadOnlyList<double> Ticks { get; }

    public string PositionOf(double minute) => Wording.Width((minute - from) / length);

    public static string TimeAway(TourView tour) =>
        FormattableString.Invariant($"M{tour.Departure:0} 5H{tour.Return:0}");

    public static string RestOf(Window rest) => FormattableString.Invariant($"M{rest.From:0} 5H{rest.To:0}");

    /// <summary>One stroke for each visit, cut a little short so that visits at one address stay apart.</summary>
    public string Strokes(IEnumerable<Visit> visits)
    {
        var path = new StringBuilder();
        foreach (Visit visit in visits)
        {
            double shown = Math.Max(visit.Need.Minutes - (length / 200), length / 200);
            path.Append(CultureInfo.InvariantCulture, $"M{visit.Start:0} 5h{shown:0.#}");
        }

        return path.ToString();
    }
}

using Hhc.Planning.Validation;

namespace Hhc.Planning.Visits;

/// <summary>
/// A tour with a visit put into it by hand. The stops around it give way as far as they must, but those that are past,
/// locked or linked stay put. It need not be lawful: the checker judges that.
/// </summary>
internal sealed class Splice
{
    /// <summary>
    /// What a minute beyond a limit, and a minute by which another visit moves, weigh against travel.
    /// </summary>
    private const double Beyond = 1000;
    private const double Moved = 0.5;

    /// <summary>How much more such a minute weighs where nobody may override the limit.</summary>
    private const double Unforceable = 1000;

    private readonly Draft draft;
    private readonly Roads roads;
    private readonly Stop[] stops;

    private Splice(Draft draft, Tour tour, Stop[] others, int position, Stop stop)
    {
        (this.draft, roads, Tour, Stop) = (draft, draft.Roads, tour, stop);
        stops = [.. others[..position], stop, .. others[position..]];

        // Beyond a stop that stays, nothing has to do with this visit, even where newly learned travel makes it tight.
        for (int at = position + 1; at < stops.Length && (at == position + 1 || stops[at - 1] != others[at - 2]); at++)
        {
            Shift(at, Math.Max(stops[at].Start, Up(Arrival(at))));
        }

        for (int at = position - 1; at >= 0 && (at == position - 1 || stops[at + 1] != others[at + 1]); at--)
        {
            Shift(at, Math.Min(stops[at].Start, Down(stops[at].Start + stops[at + 1].Start - Arrival(at + 1))));
        }

        (Stop? before, Stop? after) = (At(position - 1), At(position + 1));
        Window hours = roads.HoursOf(tour);
        double over = Enumerable.Range(0, stops.Length)
            .Sum(at => ((at == 0 ? 1 : Unforceable) * Math.Max(0, Arrival(at) - stops[at].Start - 0.01))
                + ((at == position ? 1 : Unforceable) * Outside(stops[at])))
            + Math.Max(0, Arrival(stops.Length) - hours.To);
        double work = Enumerable.Range(0, stops.Length + 1).Sum(at => roads.Leg(tour, At(at - 1), At(at)))
            + stops.Sum(each => roads.NeedOf(each).Minutes);
        Operator op = roads.Operators[tour.Operator];
        over += Math.Max(0, work - op.Overtime - Rota.ShiftOf(op, tour.Shift)?.Capacity ?? 0);
        Rank += (Beyond * over) + roads.Leg(tour, before, stop) + roads.Leg(tour, stop, after)
            - (others.Length == 0 ? 0 : roads.Leg(tour, before, after));
    }

    public Tour Tour { get; }

    public DateOnly Date => Tour.Date!.Value;

    public Stop Stop { get; }

    public IReadOnlyList<Stop> Stops => stops;

    /// <summary>Lower for one that is likelier to be lawful and cheap.</summary>
    public double Rank { get; private set; }

    /// <summary>The told visits that move by more than people were promised.</summary>
    public List<Stop> Untold { get; } = [];

    /// <summary>One for each position, at a given start or else at those that suit the position.</summary>
    public static IEnumerable<Splice> All(Draft draft, Booked visit, Tour tour, double? start)
    {
        Roads roads = draft.Roads;
        Stop[] others = [.. tour.Stops.Where(stop => stop.Visit != visit.Id)];
        DateOnly date = tour.Date!.Value;
        var stop = new Stop(visit.Patient, visit.Need, 0)
        {
            Visit = visit.Id,
            Locked = true,
            Due = date == visit.Due ? null : visit.Due,
        };
        Need need = roads.NeedOf(stop);
        double now = draft.ClockOf(date);
        for (int position = others.Count(other => other.Start < now); position <= others.Length; position++)
        {
            (Stop? before, Stop? after) =
                (others.ElementAtOrDefault(position - 1), others.ElementAtOrDefault(position));
            double free = before is null ? roads.HoursOf(tour).From : before.Start + roads.NeedOf(before).Minutes;
            double earliest =
                Math.Max(free, now) + Math.Min(Validation.Limits.DayMinutes, roads.Leg(tour, before, stop));
            double latest =
                after is null ? double.PositiveInfinity : after.Start - need.Minutes - roads.Leg(tour, stop, after);

            // It keeps the time that the patient expects if it can, and else comes next to a neighbour.
            double wished = Math.Max(
                earliest, Math.Min(latest, visit.Stop?.Start ?? (before is null && after is not null ? latest : 0)));
            IEnumerable<double> starts = start is { } given ? [given] : need.AllWindows
                .DefaultIfEmpty(new Window(0, double.PositiveInfinity))
                .Select(window => Math.Max(Math.Clamp(wished, window.From, window.To), Math.Max(free, now)))
                .Append(wished).Select(Up).Distinct();
            foreach (double each in starts)
            {
                var splice = new Splice(draft, tour, others, position, stop with { Start = Math.Round(each, 2) });
                splice.Rank += Moved * Math.Abs(each - visit.Stop?.Start ?? 0);
                yield return splice;
            }
        }
    }

    private static double Up(double minutes) => Math.Ceiling((minutes * 100) - 1e-6) / 100;

    private static double Down(double minutes) => Math.Floor((minutes * 100) + 1e-6) / 100;

    private Stop? At(int position) => stops.ElementAtOrDefault(position);

    /// <summary>The earliest arrival at a position; after the last, at the end of the tour.</summary>
    private double Arrival(int at) =>
        (at == 0 ? roads.HoursOf(Tour).From : stops[at - 1].Start + roads.NeedOf(stops[at - 1]).Minutes)
        + roads.Leg(Tour, At(at - 1), At(at));

    private double Outside(Stop stop)
    {
        Need need = roads.NeedOf(stop);
        double late = roads.Problem.Policy.LatenessAllowed(need);
        return stop.Start < draft.ClockOf(Date) || need.AllWindows.Count == 0
            ? 0
            : need.AllWindows.Min(
                window => Math.Max(0, Math.Max(window.From - stop.Start, stop.Start - window.To - late)));
    }

    private void Shift(int at, double start)
    {
        Stop stop = stops[at];
        double now = draft.ClockOf(Date);
        Patient patient = roads.Patients[stop.Patient];
        bool isLinked = patient.Needs[stop.Need].Link is not null || patient.Needs.Any(need => need.Link == stop.Need);
        if (Math.Abs(start - stop.Start) <= 0.01 + 1e-9 || !double.IsFinite(start)
            || Math.Min(start, stop.Start) < now || stop.Locked || isLinked)
        {
            return;
        }

        Policy policy = roads.Problem.Policy;
        double? told = stop.Told ?? (stop.Start - now <= 60 * policy.NoticeHours ? stop.Start : null);
        bool breaksWord = Math.Abs(start - told ?? 0) > policy.ToldMinutes;
        stops[at] = stop with { Start = start, Told = breaksWord || told == start ? null : told };
        Untold.AddRange(breaksWord ? [stops[at]] : []);
        Rank += (Moved * Math.Abs(start - stop.Start)) + (breaksWord ? Beyond : 0);
    }
}

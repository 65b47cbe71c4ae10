using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>The clock times of a finished plan, and how far a replan around it would hold them.</summary>
internal sealed class Expectations
{
    private readonly Snapshot snapshot;
    private readonly Lazy<Dictionary<int, (Tour Tour, Stop Stop)>> stops;

    /// <param name="snapshot">The plan.</param>
    /// <param name="tours">Its tours with their times, which are asked for only when a trial needs them.</param>
    /// <param name="earlier">On dates, what the plan was made around.</param>
    public Expectations(Snapshot snapshot, Func<IEnumerable<Tour>> tours, EarlierDates? earlier = null)
    {
        (this.snapshot, Earlier) = (snapshot, earlier);
        stops = new(() => Index(snapshot.Model, tours()));
    }

    public EarlierDates? Earlier { get; }

    /// <summary>Null where the plan's times do not matter.</summary>
    public int? StartOf(NeedTerms need, int day) =>
        StopOf(need, day) is { } stop ? (int)Math.Round(stop.Start * Ticks.PerMinute) : null;

    public Stop? StopOf(NeedTerms need, int day) => stops.Value.GetValueOrDefault(need.VisitOn(day)).Stop;

    /// <summary>Whether a visit would count as told, if it were not locked.</summary>
    public bool IsTold(NeedTerms need, int day) => Earlier is not null && StopOf(need, day) is { } stop
        && (stop.Told is not null
            || stop.Start - Earlier.Bygones.ClockOf(day) <= 60 * snapshot.Model.Problem.Policy.NoticeHours);

    /// <summary>The starts that leave a visit as it is told or locked; null for one that is free.</summary>
    public Band? HeldTo(NeedTerms need, int day, Setting setting)
    {
        if (!stops.Value.TryGetValue(need.VisitOn(day), out (Tour Tour, Stop Stop) made))
        {
            return null;
        }

        bool isLocked = made.Stop.Locked && !(setting.Releases && made.Stop is { Forced: null, Due: null });
        return isLocked || IsTold(need, day)
            ? new EarlierVisit(snapshot.Model, made.Tour, made.Stop, need, isLocked ? Hold.Locked : Hold.Told)
                .AsTold(setting.Problem.Policy.ToldMinutes)
            : null;
    }

    /// <summary>The band that a replan gives a steady need.</summary>
    /// <param name="made">The need as the plan has it.</param>
    /// <param name="asked">The same as the replan has it.</param>
    public Band BandOf(NeedTerms made, NeedTerms asked) => asked.Course?.Steady < Ticks.Never
        ? KeptHours.BandOf(asked,
            from day in Enumerable.Range(0, snapshot.Model.Days)
            where StopOf(made, day) is { Locked: false } && !Calendars.Bits.Has(made.Course?.Past ?? 0, day)
            select StartOf(made, day)!.Value)
        : Band.Any;

    private static Dictionary<int, (Tour, Stop)> Index(Model model, IEnumerable<Tour> tours)
    {
        Dictionary<int, (Tour, Stop)> index = [];
        foreach (Tour tour in tours)
        {
            int day = model.DayOf(tour);
            foreach (Stop stop in tour.Stops)
            {
                index[model.Patients[model.PatientIndex[stop.Patient]].Needs[stop.Need].VisitOn(day)] = (tour, stop);
            }
        }

        return index;
    }
}

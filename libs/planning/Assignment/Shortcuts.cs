using Hhc.Planning.Engine;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Assignment;

/// <summary>The ticks to a patient and back again.</summary>
internal readonly record struct Trip(long There, long Back)
{
    public bool Exists => There < Ticks.NoWay && Back < Ticks.NoWay;

    public static Trip Direct(OperatorTerms op, PatientTerms patient) => new(
        Ticks.Duration(op.Map.Minutes(op.Site, patient.Site)),
        Ticks.Duration(op.Map.Minutes(patient.Site, op.End)));

    /// <summary>Whether a day with only this visit is lawful.</summary>
    public bool Fits(OperatorTerms op, NeedTerms need) =>
        Exists && Lateness(op, need) <= 0 && There + need.Service + Back <= op.Capacity;

    /// <summary>The same for one shift and one choice of hours.</summary>
    public bool Fits(Shift shift, Hours hours, int service) => Exists && There + service + Back <= shift.Capacity
        && Math.Max(shift.Leaves + There, hours.Opens) <= Math.Min(hours.Closes, shift.Returns - Back - service);

    /// <summary>Whether the shift would reach the window if that were written in the hours past 24:00.</summary>
    public bool IsMeantForNight(OperatorTerms op, NeedTerms need) => op.Returns < Ticks.Never
        && need.Due < Ticks.PerDay && Lateness(op, need) > 0 && Lateness(op, need, Ticks.PerDay) <= 0;

    /// <summary>By how much a lone visit misses the end of the shift, or of its window moved so much later.</summary>
    public long Lateness(OperatorTerms op, NeedTerms need, long later = 0)
    {
        long start = Math.Max(op.Leaves + There, need.Opens + later);
        return Math.Max(start - need.Closes - later, start + need.Service + Back - op.Returns);
    }
}

/// <summary>
/// The quickest ways from any base to each patient and back, through other patients' homes and with their shortest
/// visit made on the way, and each leg in the quickest mode. No tour can do better.
/// </summary>
internal sealed class Shortcuts(Model week)
{
    private readonly long[] there = Dijkstra(week, (map, from, to) => map.Minutes(from, to));
    private readonly long[] back = Dijkstra(week, (map, from, to) => map.Minutes(to, from));

    public Trip Trip(int patient) => new(there[patient], back[patient]);

    private static long[] Dijkstra(Model week, Func<TravelMap, Site, Site, double> minutes)
    {
        TravelMap[] maps = [.. week.Operators.Select(op => op.Map).Distinct()];
        PatientTerms[] patients = week.Patients;
        long[] ticks = new long[patients.Length];
        Array.Fill(ticks, Ticks.NoWay);
        List<int> open = [.. Enumerable.Range(0, patients.Length)];
        foreach (Site start in week.Sites[patients.Length..].Distinct())
        {
            Relax(start, 0);
        }

        while (open.Count > 0)
        {
            int nearest = open.MinBy(patient => ticks[patient]);
            open.Remove(nearest);
            Relax(patients[nearest].Site, ticks[nearest] + patients[nearest].Needs.Min(need => need.Service));
        }

        return ticks;

        void Relax(Site from, long elapsed)
        {
            foreach (TravelMap map in maps)
            {
                foreach (int patient in open)
                {
                    ticks[patient] =
                        Math.Min(ticks[patient], elapsed + Ticks.Duration(minutes(map, from, patients[patient].Site)));
                }
            }
        }
    }
}

namespace Hhc.Planning.Generation;

/// <summary>
/// Puts a synthetic week's patients on the calendar: some come and some go, orders taper, and some care is fortnightly
/// or happens once. The kinds come in a fixed turn, so that even a small district has each.
/// </summary>
internal sealed class DatedCare(Horizon horizon, IReadOnlyList<Weekday> days, Random random)
{
    private const int Turn = 16;
    private const int Urgent = 3;
    private const double SteadyMinutes = 90;

    private static readonly Window[] MorningOrAfternoon = [new(8 * 60, 11 * 60), new(13 * 60, 15 * 60)];

    public List<Absence> Absences { get; } = [];

    public Patient Give(Patient patient, int index)
    {
        // Care for two, in order or twice a day stays as it is, and only begins or ends.
        bool isPlain = patient.VisitsPerDay == 1 && patient.Needs.All(need => need.Link is null);
        Need main = patient.Needs[0];
        return (index % Turn, isPlain) switch
        {
            (1 or 9, _) => patient with { Ends = AnyDate() },
            (2 or 10, _) => Admitted(patient),
            (3, true) when main.Visits > 1 && horizon.Length > 7 => Tapering(patient),
            (4 or 12, true) when patient.Needs[^1].Visits == 1 => Changing(patient, ^1, need => need with
            {
                EveryWeeks = 2,
            }),
            (5 or 13, true) when patient.Visits + 2 <= days.Count => WithReview(patient),
            (7, true) => Changing(patient, 0, need => need with { Steady = SteadyMinutes }),
            (8, true) when main.Window is null => Changing(patient, 0, need => need with
            {
                Windows = MorningOrAfternoon,
            }),
            (11, true) => patient with { Continuity = Continuity.Team },
            (15, _) when index % (2 * Turn) < Turn => InHospital(patient),
            _ => patient,
        };
    }

    private static Patient Changing(Patient patient, Index at, Func<Need, Need> change)
    {
        Need[] needs = [.. patient.Needs];
        needs[at] = change(needs[at]);
        return patient with { Needs = needs };
    }

    private DateOnly AnyDate() => horizon.First.AddDays(random.Next(horizon.Length));

    /// <summary>Someone home from hospital comes first, and is seen within a week.</summary>
    private Patient Admitted(Patient patient)
    {
        DateOnly starts = AnyDate();
        patient = patient with { Starts = starts, Priority = Urgent };
        return Changing(patient, 0, need => need with { FirstBy = starts.AddDays(6) });
    }

    /// <summary>One visit a week, from some Monday on.</summary>
    private Patient Tapering(Patient patient)
    {
        DateOnly monday = horizon.First.AddDays(7 + random.Next(horizon.Length - 7)).Monday();
        Need main = patient.Needs[0];
        return patient with
        {
            Needs =
            [
                main with { Ends = monday.AddDays(-1) },
                .. patient.Needs.Skip(1),
                main with { Visits = 1, MinGapDays = null, Starts = monday },
            ],
        };
    }

    private Patient WithReview(Patient patient)
    {
        DateOnly starts = horizon.First.AddDays(random.Next(Math.Max(1, horizon.Length - 6)));
        var review = new Need { Visits = 1, Once = true, Minutes = 30, Starts = starts, Ends = starts.AddDays(6) };
        return patient with { Needs = [.. patient.Needs, review] };
    }

    private Patient InHospital(Patient patient)
    {
        DateOnly from = AnyDate();
        Absences.Add(new Absence { Patient = patient.Id, From = from, To = from.AddDays(random.Next(2, 8)) });
        return patient;
    }
}

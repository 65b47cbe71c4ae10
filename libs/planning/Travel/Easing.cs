namespace Hhc.Planning.Travel;

/// <summary>
/// Lowers a correction just so far that tours which fit the map also fit it, so that a search has no reason to take
/// them apart. Margins give way first, then the pace of the one day, and last the minutes at its doors.
/// </summary>
internal sealed class Easing(TravelCorrection learned)
{
    private const int Halvings = 16;

    private readonly Dictionary<string, OperatorCorrection> operators = new(learned.Operators);
    private readonly Dictionary<string, PatientCorrection> patients = new(learned.Patients);
    private bool isLowered;

    /// <summary>The very correction that was learned, where nothing had to give way.</summary>
    public TravelCorrection Result => isLowered ? learned with { Operators = operators, Patients = patients } : learned;

    /// <summary>Makes the day fit.</summary>
    public void Fit(ExpectedTour day)
    {
        Margins(day, day.MarginKept);
        if (!day.Fits(day.Pace, 1))
        {
            bool byPace = day.Fits(day.MapPace, 1);
            double PaceAt(double share) => double.Lerp(day.MapPace, day.Pace, share);
            Minutes(
                day,
                byPace ? PaceAt(Most(share => day.Fits(PaceAt(share), 1))) : day.MapPace,
                byPace ? 1 : Most(share => day.Fits(day.MapPace, share)));
        }
    }

    /// <summary>Leaves the day nothing that the map does not ask.</summary>
    public void ToMap(ExpectedTour day)
    {
        Margins(day, 0);
        Minutes(day, day.MapPace, 0);
    }

    /// <summary>Leaves at most this share of the margins of the day's operator and patients.</summary>
    public void Margins(ExpectedTour day, double share)
    {
        if (share < 1)
        {
            Lower(
                day,
                (now, first) => now with { MarginShare = Math.Min(now.MarginShare, share * first.MarginShare) },
                (now, first, _) =>
                    now with { MarginMinutes = Math.Min(now.MarginMinutes, share * first.MarginMinutes) });
        }
    }

    /// <summary>The largest share from 0 to 1 that will do; 0 where none does.</summary>
    private static double Most(Func<double, bool> willDo)
    {
        double share = 0;
        for (int halving = 1; halving <= Halvings; halving++)
        {
            double more = share + Math.Pow(0.5, halving);
            share = willDo(more) ? more : share;
        }

        return share;
    }

    private static double[] Capped(IReadOnlyList<double> values, int at, double most) =>
        [.. values.Select((value, index) => index == at ? Math.Min(value, most) : value)];

    private void Minutes(ExpectedTour day, double pace, double doors) => Lower(
        day,
        (now, _) => now with { PaceByDay = Capped(now.PaceByDay, (int)day.Tour.Day, pace) },
        (now, first, need) => now with
        {
            MinutesByNeed = Capped(now.MinutesByNeed, need, doors * first.MinutesByNeed.ElementAtOrDefault(need)),
        });

    /// <summary>Each function is given the terms as they are now, and as they were learned.</summary>
    private void Lower(
        ExpectedTour day,
        Func<OperatorCorrection, OperatorCorrection, OperatorCorrection> ofOperator,
        Func<PatientCorrection, PatientCorrection, int, PatientCorrection> ofPatient)
    {
        string op = day.Tour.Operator;
        operators[op] = ofOperator(operators[op], learned.Operators[op]);
        foreach (Stop stop in day.Stops.Where(stop => patients.ContainsKey(stop.Patient)))
        {
            patients[stop.Patient] = ofPatient(patients[stop.Patient], learned.Patients[stop.Patient], stop.Need);
        }

        isLowered = true;
    }
}

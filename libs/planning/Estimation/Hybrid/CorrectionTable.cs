using Hhc.Planning.Estimation.Geography;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>Reads the search's table out of what was learned.</summary>
internal sealed class CorrectionTable(Knowledge knowledge, Atlas atlas)
{
    // The day for which variances, which add as squares, are turned into margins that add stop by stop.
    public const int TypicalStops = 6;
    public const double TypicalLeg = 10;

    private readonly Dictionary<Spot, (Belief Arrive, Belief Door)> places = [];
    private readonly Dictionary<int, double> care = [];
    private readonly double guessed = Design.Factor(knowledge.Table.Of(new Slot(Part.Guessed)).Mean);

    public TravelCorrection Build(double confidence)
    {
        double deviations = knowledge.TableTail.Deviations(confidence);
        Problem problem = atlas.Problem;
        Dictionary<string, OperatorCorrection> operators = problem.Operators.ToDictionary(
            op => op.Id,
            op => new OperatorCorrection(
                [.. Enum.GetValues<Weekday>().Select(day => Pace(op.Id, day))],
                Slowdown(atlas.BaseOf(op.Id)),
                deviations * Scatter(op.Id)));
        Dictionary<string, PatientCorrection> patients = [];
        foreach ((Patient patient, Call call) in problem.Patients.Zip(atlas.Patients))
        {
            double[] minutes = [.. patient.Needs.Select(need => Minutes(call with { Level = need.Skill }))];
            patients[patient.Id] = new PatientCorrection(Slowdown(call.Spot), minutes, deviations * Doubt(call));
        }

        return new TravelCorrection(operators, patients);
    }

    /// <summary>The margin that the table gives a day of these minutes for each deviation.</summary>
    public double Deviation(string operatorId, Call[] calls, double minutes) =>
        (Scatter(operatorId) * minutes) + calls.Sum(Doubt);

    public double Pace(string operatorId, Weekday? day)
    {
        int op = knowledge.Roster.NumberOf(operatorId);
        return knowledge.CalibrationOf(op).TableFactor
            * Design.Factor(knowledge.Table.Of(new Slot(Part.Pace, op, (int?)day ?? Features.UnknownDay)).Mean);
    }

    public double Slowdown(Spot spot) => Design.Factor(At(spot).Arrive.Mean);

    public double Minutes(Call call)
    {
        if (!care.TryGetValue(call.Level, out double minutes))
        {
            care[call.Level] = minutes = knowledge.Table.Of(new Slot(Part.Care, Roster.Unknown, call.Level)).Mean;
        }

        return Math.Max(0, minutes + At(call.Spot).Door.Mean);
    }

    /// <summary>What the search would expect of these calls, in the order that it would choose.</summary>
    public (double Driving, double Standing) Best(string operatorId, Weekday? day, Call[] calls)
    {
        Spot home = atlas.BaseOf(operatorId);
        double Price(Spot from, Spot to) =>
            (atlas.Known(from, to, home.Mode) ?? (atlas.Minutes(from, to, home.Mode) * guessed)) * Slowdown(to);
        Spot[] path = [home, .. atlas.Shortest(home, calls, Price).Select(call => call.Spot), home];
        return (Pace(operatorId, day) * path.Zip(path.Skip(1), Price).Sum(), calls.Sum(Minutes));
    }

    /// <summary>The relative deviation of an operator's day: chance, drift, and what is unknown of the pace.</summary>
    private double Scatter(string operatorId)
    {
        int op = knowledge.Roster.NumberOf(operatorId);
        return Math.Sqrt(Math.Pow(knowledge.CalibrationOf(op).TableNoise, 2) + knowledge.Table.DriftInMonth
            + atlas.Problem.Days.Average(day => knowledge.Table.Of(new Slot(Part.Pace, op, (int)day)).Variance));
    }

    /// <summary>The minutes by which what is unknown of a place widens a typical day's deviation.</summary>
    private double Doubt(Call call)
    {
        double usual = knowledge.CalibrationOf(Roster.Unknown).TableNoise * TypicalLeg * (TypicalStops + 1);
        (Belief arrive, Belief door) = At(call.Spot);
        double unknown = door.Variance + (TypicalLeg * TypicalLeg * arrive.Variance);
        return (Math.Sqrt((usual * usual) + (TypicalStops * unknown)) - usual) / TypicalStops;
    }

    private (Belief Arrive, Belief Door) At(Spot spot)
    {
        if (!places.TryGetValue(spot, out (Belief, Belief) found))
        {
            int number = knowledge.Roster.NumberOf(spot);
            places[spot] = found = (
                knowledge.Table.Of(new Slot(spot.IsBase ? Part.Return : Part.Arrive, number), spot.Position),
                knowledge.Table.Of(new Slot(Part.Door, number), spot.Position));
        }

        return found;
    }
}

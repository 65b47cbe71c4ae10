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
        double deviations = Statistics.NormalQuantile(confidence);
        Problem problem = atlas.Problem;
        Dictionary<string, OperatorCorrection> operators = problem.Operators.ToDictionary(op => op.Id, op =>
        {
            int number = knowledge.Roster.NumberOf(op.Id);
            double variance = Math.Pow(knowledge.CalibrationOf(number).TableNoise, 2) + knowledge.Table.DriftInMonth
                + problem.Days.Average(day => knowledge.Table.Of(new Slot(Part.Pace, number, (int)day)).Variance);
            double[] paces = [.. Enum.GetValues<Weekday>().Select(day => Pace(op.Id, day))];
            return new OperatorCorrection(paces, Slowdown(atlas.BaseOf(op.Id)), deviations * Math.Sqrt(variance));
        });

        double usual = knowledge.CalibrationOf(Roster.Unknown).TableNoise * TypicalLeg * (TypicalStops + 1);
        Dictionary<string, PatientCorrection> patients = [];
        foreach ((Patient patient, Call call) in problem.Patients.Zip(atlas.Patients))
        {
            (Belief arrive, Belief door) = At(call.Spot);
            double unknown = door.Variance + (TypicalLeg * TypicalLeg * arrive.Variance);
            double margin = (Math.Sqrt((usual * usual) + (TypicalStops * unknown)) - usual) / TypicalStops;
            double[] minutes = [.. patient.Needs.Select(need => Minutes(call with { Level = need.Skill }))];
            patients[patient.Id] = new PatientCorrection(Slowdown(call.Spot), minutes, deviations * margin);
        }

        return new TravelCorrection(operators, patients);
    }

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
            (atlas.Known(from, to) ?? (atlas.Minutes(from, to) * guessed)) * Slowdown(to);
        Spot[] path = [home, .. atlas.Shortest(home, calls, Price).Select(call => call.Spot), home];
        return (Pace(operatorId, day) * path.Zip(path.Skip(1), Price).Sum(), calls.Sum(Minutes));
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

using Hhc.Planning.Estimation.Geography;
using Hhc.Planning.Estimation.Hybrid;

namespace Hhc.Planning.Estimation;

/// <param name="Operator">The operator's id.</param>
/// <param name="Pace">
/// Driving time over the map's, on the district's average roads: 1.2 is a fifth slower. Whatever slow areas can explain
/// is put down to them.
/// </param>
/// <param name="Tours">The tours that this rests on.</param>
/// <param name="OrAsMuchAs">
/// Where the tours cannot tell the operator from the area, the pace if it is the operator's; otherwise null.
/// </param>
internal sealed record OperatorPace(string Operator, double Pace, int Tours, double? OrAsMuchAs);

/// <param name="Patient">The patient's id.</param>
/// <param name="Slowdown">Driving time on the way there, over that to an average patient.</param>
/// <param name="Minutes">Minutes lost on each visit, in parking, at the door or in the detours that it causes.</param>
/// <param name="Visits">The visits that this rests on.</param>
internal sealed record SlowPlace(string Patient, double Slowdown, double Minutes, int Visits);

/// <summary>What a model has learned about a problem's operators and patients, as plans use it.</summary>
/// <param name="Operators">The slowest first.</param>
/// <param name="SlowPlaces">The patients who take clearly longer to reach than most, the slowest first.</param>
internal sealed record Findings(IReadOnlyList<OperatorPace> Operators, IReadOnlyList<SlowPlace> SlowPlaces)
{
    /// <summary>How many minutes more than the average make a place slow.</summary>
    private const double Noticeable = 2;

    /// <summary>Driving time on each day planned, over that of an average day.</summary>
    public IReadOnlyList<(Weekday Day, double Pace)> Days { get; init; } = [];

    /// <summary>Mean minutes lost at a stop, by level of care.</summary>
    public IReadOnlyList<(int Level, double Minutes)> Levels { get; init; } = [];

    public IReadOnlyList<string> SeenFirst { get; init; } = [];

    public IReadOnlyList<string> SeenLast { get; init; } = [];

    /// <summary>The relative deviation of a real day around a plan's expected travel.</summary>
    public double Noise { get; init; }

    /// <summary>The age, in days, at which a tour counts half.</summary>
    public double HalfLife { get; init; }

    /// <summary>The bandwidths of slow driving and of long stops, in km.</summary>
    public (double Slowdown, double Minutes) Bandwidths { get; init; }

    public static Findings Of(Knowledge knowledge, Atlas atlas)
    {
        (Problem problem, Roster roster) = (atlas.Problem, knowledge.Roster);
        var table = new CorrectionTable(knowledge, atlas);
        double slowdown = atlas.Patients.Select(call => table.Slowdown(call.Spot)).DefaultIfEmpty(1).Average();
        double minutes = atlas.Patients.Select(table.Minutes).DefaultIfEmpty().Average();
        double Excess(SlowPlace place) =>
            (CorrectionTable.TypicalLeg * (place.Slowdown - 1)) + place.Minutes - minutes;
        double PaceOn(Weekday day) =>
            problem.Operators.Select(op => table.Pace(op.Id, day)).DefaultIfEmpty(1).Average();

        ILookup<int, Turn> turns = knowledge.Habits.ToLookup(habit => habit.Key.Place, habit => habit.Value);
        string[] Seen(Turn turn) =>
            [.. atlas.Patients.Where(call => turns[roster.NumberOf(call.Spot)].Contains(turn))
                .Select(c => c.Spot.Owner)];

        double district = slowdown * Math.Exp(problem.Operators.SelectMany(
            problem.WorkingDays, (op, day) => Math.Log(table.Pace(op.Id, day))).DefaultIfEmpty().Average());
        IEnumerable<OperatorPace> paces = problem.Operators.Select(op =>
        {
            OwnPace own = knowledge.OwnPaces.ElementAtOrDefault(roster.NumberOf(op.Id));
            return new OperatorPace(
                op.Id,
                district * Design.Factor(own.AreasFirst),
                roster.Operators.ElementAtOrDefault(roster.NumberOf(op.Id))?.Tours ?? 0,
                own.IsClear ? null : district * Design.Factor(own.OperatorsFirst));
        });
        IEnumerable<SlowPlace> places = atlas.Patients.Select(call => new SlowPlace(
            call.Spot.Owner,
            table.Slowdown(call.Spot) / slowdown,
            table.Minutes(call),
            roster.Places.ElementAtOrDefault(roster.NumberOf(call.Spot))?.Visits ?? 0));
        double usual = problem.Days.Average(PaceOn);
        return new Findings(
            [.. paces.OrderByDescending(op => op.Pace)],
            [.. places.Where(place => Excess(place) >= Noticeable).OrderByDescending(Excess)])
        {
            Days = [.. problem.Days.Select(day => (day, PaceOn(day) / usual))],
            Levels =
                [.. atlas.Patients.GroupBy(call => call.Level).Select(g => (g.Key, g.Average(table.Minutes))).Order()],
            SeenFirst = Seen(Turn.First),
            SeenLast = Seen(Turn.Last),
            Noise = knowledge.CalibrationOf(Roster.Unknown).TableNoise,
            HalfLife = knowledge.HalfLife,
            Bandwidths = (knowledge.Driven.Features.SlowdownKm, knowledge.Driven.Features.MinutesKm),
        };
    }
}

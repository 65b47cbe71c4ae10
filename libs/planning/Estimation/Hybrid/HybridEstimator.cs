using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>
/// Guesses the order in which the operator would drive a day, and prices that order with every term.
/// </summary>
internal sealed class HybridEstimator(Knowledge knowledge, Atlas atlas) : ITravelEstimator
{
    /// <summary>Makes a leg that goes against a habit dearer than any tour.</summary>
    private const double OutOfTurn = 1e5;

    private readonly Dictionary<Slot, Belief> slots = [];
    private readonly Dictionary<Spot, Place> places = [];

    public Atlas Atlas => atlas;

    public double Minutes(string operatorId, Weekday? day, ReadOnlySpan<Call> calls, ReadOnlySpan<Call> caseload)
    {
        if (calls.IsEmpty)
        {
            return 0;
        }

        (int op, Spot home) = (knowledge.Roster.NumberOf(operatorId), atlas.BaseOf(operatorId));
        Turn TurnAt(Spot spot) => knowledge.TurnOf(op, PlaceOf(spot).Number);
        double Price(Spot from, Spot to) =>
            atlas.Minutes(from, to, home.Mode)
                + (from.IsBase || to.IsBase || TurnAt(from) <= TurnAt(to) ? 0 : OutOfTurn);
        Call[] order = atlas.Shortest(home, calls, knowledge.Habits.Count > 0 ? Price : null);
        double minutes = InOrder(operatorId, day, order);

        // Where the other way round is as good by the map, either may be driven.
        Call[] back = [.. Enumerable.Reverse(order)];
        if (TurnAt(order[0].Spot) == TurnAt(order[^1].Spot)
            && atlas.Length(home, back) <= atlas.Length(home, order) + 1e-6)
        {
            minutes = (minutes + InOrder(operatorId, day, back)) / 2;
        }

        return minutes * Design.Factor(knowledge.CalibrationOf(op).Detour * Knowledge.Freedom(calls.Length));
    }

    /// <summary>Today's minutes for calls made in the order given.</summary>
    public double InOrder(string operatorId, Weekday? day, ReadOnlySpan<Call> calls)
    {
        (int op, Spot home) = (knowledge.Roster.NumberOf(operatorId), atlas.BaseOf(operatorId));
        (double driving, double standing) = (0, 0);
        Spot from = home;
        for (int i = 0; i <= calls.Length; i++)
        {
            Spot to = i < calls.Length ? calls[i].Spot : home;
            double way = Of(knowledge.Driven.Features.WayBetween(atlas, from, to)).Mean;
            driving += atlas.Minutes(from, to, home.Mode)
                * Design.Factor(PlaceOf(from).Leave + way + PlaceOf(to).Arrive.Mean);
            standing += PlaceOf(to).Door.Mean
                + (i < calls.Length ? Of(new Slot(Part.Care, op, calls[i].Level)).Mean : 0);
            from = to;
        }

        int stops = calls.Length;
        double On(int weekday)
        {
            double paced = driving * Design.Factor(Of(new Slot(Part.Pace, op, weekday)).Mean);
            double total = paced + standing + (stops * Of(new Slot(Part.Day, 0, weekday)).Mean);
            return Math.Max(total, paced / 4);
        }

        if (day is not null || op == Roster.Unknown)
        {
            return On((int?)day ?? Features.UnknownDay);
        }

        KnownOperator known = knowledge.Roster.Operators[op];
        return known.ToursByDay.Select((tours, weekday) => tours * On(weekday)).Sum() / known.Tours;
    }

    public TourEstimate Estimate(TourQuery query)
    {
        Call[] calls = atlas.Locate(query.Stops);
        Spot home = atlas.BaseOf(query.Operator);
        double minutes = Minutes(query.Operator, query.Day, calls, calls);
        return new TourEstimate(
            minutes,
            Deviation(query.Operator, query.Day, calls, minutes),
            atlas.Length(home, atlas.Shortest(home, calls)),
            calls.All(call => call.Spot.IsPlaced));
    }

    /// <summary>The day's own chance, then what is unknown of the operator and of each place.</summary>
    public double Deviation(string operatorId, Weekday? day, Call[] calls, double minutes)
    {
        int op = knowledge.Roster.NumberOf(operatorId);
        double relative = Math.Pow(knowledge.CalibrationOf(op).Noise, 2) + knowledge.Driven.DriftInMonth
            + Of(new Slot(Part.Pace, op, (int?)day ?? Features.UnknownDay)).Variance;
        double leg = minutes / (calls.Length + 1);
        return Math.Sqrt((relative * minutes * minutes)
            + calls.Select(call => PlaceOf(call.Spot)).Sum(at => at.Door.Variance + (leg * leg * at.Arrive.Variance)));
    }

    private Belief Of(Slot slot) =>
        slots.TryGetValue(slot, out Belief belief) ? belief : slots[slot] = knowledge.Driven.Of(slot);

    private Place PlaceOf(Spot spot)
    {
        if (!places.TryGetValue(spot, out Place? place))
        {
            int number = knowledge.Roster.NumberOf(spot);
            Belief At(Part part) => knowledge.Driven.Of(new Slot(part, number), spot.Position);
            places[spot] = place = spot.IsBase
                ? new Place(number, At(Part.Leave).Mean, At(Part.Return), At(Part.BaseDoor))
                : new Place(number, At(Part.Leave).Mean, At(Part.Arrive), At(Part.Door));
        }

        return place;
    }

    private sealed record Place(int Number, double Leave, Belief Arrive, Belief Door);
}

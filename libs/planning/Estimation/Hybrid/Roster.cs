using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>A patient at an address, or a base, that some tour visited.</summary>
internal sealed record KnownPlace(string Owner, bool IsBase, Point? Position, int Visits);

/// <summary>An operator who drove some tour.</summary>
/// <param name="Id">The operator's id.</param>
/// <param name="ToursByDay">Tours on each weekday, then those with no date.</param>
internal sealed record KnownOperator(string Id, IReadOnlyList<int> ToursByDay)
{
    public int Tours => ToursByDay.Sum();
}

/// <summary>Numbers the operators and places of a history, and finds them again in later problems.</summary>
internal sealed class Roster
{
    public const int Unknown = -1;

    private readonly Dictionary<string, int> operatorNumbers;
    private readonly ILookup<(string, bool), int> byOwner;
    private readonly Dictionary<(long, long), int> byAddress = [];

    public Roster(IReadOnlyList<KnownOperator> operators, IReadOnlyList<KnownPlace> places)
    {
        (Operators, Places) = (operators, places);
        operatorNumbers = operators.Index().ToDictionary(op => op.Item.Id, op => op.Index);
        byOwner = places.Index().ToLookup(place => (place.Item.Owner, place.Item.IsBase), place => place.Index);
        foreach ((int number, KnownPlace place) in places.Index().OrderBy(place => place.Item.Visits))
        {
            if (place is { IsBase: false, Position: { } position })
            {
                byAddress[Address(position)] = number;
            }
        }
    }

    public IReadOnlyList<KnownOperator> Operators { get; }

    public IReadOnlyList<KnownPlace> Places { get; }

    public static Roster Of(IReadOnlyList<Observation> tours)
    {
        Dictionary<string, int[]> days = [];
        Dictionary<Spot, int> visits = [];
        foreach (Observation seen in tours)
        {
            int[] counts = days.GetValueOrDefault(seen.Tour.Operator)
                ?? (days[seen.Tour.Operator] = new int[Features.UnknownDay + 1]);
            counts[(int?)seen.Day ?? Features.UnknownDay]++;
            visits[seen.Base] = visits.GetValueOrDefault(seen.Base) + 1;
            foreach (Call call in seen.Calls)
            {
                visits[call.Spot] = visits.GetValueOrDefault(call.Spot) + 1;
            }
        }

        return new Roster(
            [.. days.Select(op => new KnownOperator(op.Key, op.Value))],
            [.. visits.Select(v => new KnownPlace(v.Key.Owner, v.Key.IsBase, v.Key.Position, v.Value))]);
    }

    public int NumberOf(string operatorId) => operatorNumbers.GetValueOrDefault(operatorId, Unknown);

    /// <summary>The same patient at the same address; failing that, whoever was most seen at that very door.</summary>
    public int NumberOf(Spot spot)
    {
        foreach (int number in spot.Owner.Length > 0 ? byOwner[(spot.Owner, spot.IsBase)] : [])
        {
            if (Spot.MayCoincide(spot.Position, Places[number].Position))
            {
                return number;
            }
        }

        return spot is { IsBase: false, Position: { } at }
            ? byAddress.GetValueOrDefault(Address(at), Unknown)
            : Unknown;
    }

    /// <summary>To the nearest 10 m.</summary>
    private static (long, long) Address(Point position) =>
        ((long)Math.Round(position.X * 100), (long)Math.Round(position.Y * 100));
}

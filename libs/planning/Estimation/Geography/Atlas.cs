using Hhc.Planning.Routing;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Estimation.Geography;

/// <summary>
/// Places the stops of past and future tours on a problem's map, and gives a finite time between any two of them.
/// It grows as it meets new stops, so only one thread at a time may locate them; any number may ask for times.
/// </summary>
internal sealed class Atlas
{
    private const int MostRemembered = 50_000;

    private readonly TravelMap map;
    private readonly Dictionary<string, (Patient Patient, Call Call)> patients = [];
    private readonly Dictionary<string, Spot> bases = [];
    private readonly Dictionary<(string Owner, string? Place, Point? Cell), List<Spot>> others = [];
    private readonly Dictionary<VisitedStop, Call> located = new(ReferenceEqualityComparer.Instance);
    private readonly Spot center;
    private readonly Lazy<LegGuess>[] guesses;

    public Atlas(Problem problem, Frame? frame = null)
    {
        Problem = problem;
        map = new TravelMap(problem.Travel);
        Frame = frame ?? Frame.Of(problem, map);
        center = Add(Problem.CenterPlace, problem.Center.OwnedBy(Problem.CenterPlace), isBase: true);
        Dictionary<TravelMode, Spot> centers = new() { [TravelMode.Car] = center };
        foreach (Operator op in problem.Operators)
        {
            TravelMode mode = problem.Travel.ModeFor(op.Mode);
            bases[op.Id] = op.Home is not null ? Add(op.Id, problem.BaseOf(op), isBase: true, mode: mode)
                : centers[mode] = centers.GetValueOrDefault(mode)
                    ?? Add(Problem.CenterPlace, problem.BaseOf(op), isBase: true, mode: mode);
        }

        foreach (Patient patient in problem.Patients)
        {
            Spot spot = Add(patient.Id, patient.Location.OwnedBy(patient.Id), visits: patient.Visits);
            patients[patient.Id] = (patient, new Call(spot, patient.Needs.MaxBy(need => need.Visits)?.Skill ?? 0));
        }

        Patients = [.. problem.Patients.Select(patient => patients[patient.Id].Call)];
        guesses = Array.ConvertAll(Enum.GetValues<TravelMode>(), mode =>
            new Lazy<LegGuess>(() => new LegGuess(map.For(mode), [center, .. Patients.Select(call => call.Spot)])));
    }

    public Problem Problem { get; }

    public Frame Frame { get; }

    /// <summary>The problem's patients in its order, each at their usual level.</summary>
    public IReadOnlyList<Call> Patients { get; }

    public Spot Center => center;

    /// <summary>How many it has made so far.</summary>
    public int Spots { get; private set; }

    /// <summary>The center for an operator whom the problem does not list.</summary>
    public Spot BaseOf(string operatorId) => bases.GetValueOrDefault(operatorId, center);

    public Call[] Locate(IReadOnlyList<VisitedStop> stops)
    {
        var calls = new Call[stops.Count];
        for (int i = 0; i < calls.Length; i++)
        {
            if (!located.TryGetValue(stops[i], out calls[i]))
            {
                calls[i] = Locate(stops[i]);
                if (located.Count < MostRemembered)
                {
                    located[stops[i]] = calls[i];
                }
            }
        }

        return calls;
    }

    /// <summary>The problem's own minutes where it has them, and otherwise a guess from the positions.</summary>
    public double Minutes(Spot from, Spot to, TravelMode mode = TravelMode.Car) =>
        Known(from, to, mode) ?? guesses[(int)mode].Value.Minutes(from, to);

    /// <summary>Null where the problem lacks either spot, or has no way between them.</summary>
    public double? Known(Spot from, Spot to, TravelMode mode = TravelMode.Car) =>
        from.Site is { } a && to.Site is { } b
            && map.For(mode).Minutes(a, b) is < double.PositiveInfinity and var minutes
            ? minutes
            : null;

    /// <summary>From the base through the calls in their order, and back.</summary>
    public double Length(Spot home, ReadOnlySpan<Call> calls)
    {
        double minutes = 0;
        Spot last = home;
        foreach (Call call in calls)
        {
            minutes += Minutes(last, call.Spot, home.Mode);
            last = call.Spot;
        }

        return calls.IsEmpty ? 0 : minutes + Minutes(last, home, home.Mode);
    }

    /// <summary>The calls in the order that makes a good tour, by the map or by the given price of a leg.</summary>
    public Call[] Shortest(
        Spot home, ReadOnlySpan<Call> calls, Func<Spot, Spot, double>? price = null, bool exact = true)
    {
        if (calls.Length < 2)
        {
            return calls.ToArray();
        }

        // Sorted, so that ties between equal tours do not depend on the order given.
        Call[] sorted = calls.ToArray();
        Array.Sort(sorted, static (a, b) => a.Spot.Index - b.Spot.Index);
        price ??= (from, to) => Minutes(from, to, home.Mode);
        var legs = new double[sorted.Length + 1, sorted.Length + 1];
        for (int i = 0; i <= sorted.Length; i++)
        {
            Spot from = i == 0 ? home : sorted[i - 1].Spot;
            for (int j = 0; j <= sorted.Length; j++)
            {
                legs[i, j] = i == j ? 0 : price(from, j == 0 ? home : sorted[j - 1].Spot);
            }
        }

        return Array.ConvertAll(ShortestTour.Find(legs, exact).Order, node => sorted[node - 1]);
    }

    private Call Locate(VisitedStop stop)
    {
        string owner = stop.Patient ?? "";
        Location location = stop.Location ?? new Location();
        bool listed = patients.TryGetValue(owner, out (Patient Patient, Call Call) known);
        int level = stop.Skill ?? known.Call.Level;
        Point? position = Frame.PositionOf(location, map);
        if (listed && Spot.MayCoincide(position, known.Call.Spot.Position)
            && (!map.IsMatrix || location.Place is null || location.Place == (known.Patient.Location.Place ?? owner)))
        {
            return new Call(known.Call.Spot, level);
        }

        // A listed patient who gets here has moved, so the matrix row of that id is another address.
        location = listed || owner.Length == 0 ? location : location.OwnedBy(owner);
        var key = (owner, location.Place, owner.Length == 0 ? position : null);
        List<Spot> seen = others.TryGetValue(key, out List<Spot>? found) ? found : others[key] = [];
        foreach (Spot spot in seen)
        {
            if (Spot.MayCoincide(position, spot.Position) && (position is null || spot.Position is not null))
            {
                return new Call(spot, level);
            }
        }

        seen.Add(Add(owner, location));
        return new Call(seen[^1], level);
    }

    private Spot Add(string owner, Location location, bool isBase = false, int visits = 1, TravelMode mode = default)
    {
        Point? position = Frame.PositionOf(location, map);
        return new Spot
        {
            Index = Spots++,
            Owner = owner,
            IsBase = isBase,
            Mode = mode,
            Position = position,
            Site = map.Find(location),
            Visits = visits,
        };
    }
}

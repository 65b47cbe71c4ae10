using Hhc.Planning.Estimation;
using static Hhc.Planning.Tests.Estimation.Town;

namespace Hhc.Planning.Tests.Estimation;

/// <summary>Ten patients live west of the center and ten east. o1 works mostly in the west, o2 in the east.</summary>
public sealed class PaceOrAreaTests
{
    private const string West = "abcdefghij";
    private const string East = "klmnopqrst";

    private static readonly Problem TwoSides = Of(
    [
        .. West.Select((id, i) => At($"{id}", -12 - (2 * (i % 3)), (2 * i) - 9)),
        .. East.Select((id, i) => At($"{id}", 12 + (2 * (i % 3)), (2 * i) - 9)),
    ]);

    [Fact]
    public void A_slow_area_is_not_blamed_on_the_operator_who_mostly_works_there()
    {
        (OperatorPace west, OperatorPace east) = Paces(swapped: 0.2, (_, side) => side == East ? 1.5 : 1);

        Assert.Equal(1, east.Pace / west.Pace, 0.05);
        Assert.Equal((null, null), (west.OrAsMuchAs, east.OrAsMuchAs));
    }

    [Fact]
    public void An_operator_who_is_slow_on_both_sides_is_found()
    {
        (OperatorPace west, OperatorPace east) = Paces(swapped: 0.2, (op, _) => op == "o2" ? 1.5 : 1);

        // Doubt goes in favour of the operator, by up to 6% for each of the two.
        Assert.InRange(east.Pace / west.Pace, 1.5 / 1.12, 1.53);
        Assert.Null(east.OrAsMuchAs);
    }

    [Fact]
    public void Where_nobody_else_drives_there_the_tours_cannot_tell()
    {
        (OperatorPace west, OperatorPace east) = Paces(swapped: 0, (_, side) => side == East ? 1.5 : 1);

        Assert.InRange(east.Pace / west.Pace, 0.95, 1.15);
        Assert.InRange(east.OrAsMuchAs!.Value / west.OrAsMuchAs!.Value, 1.35, 1.55);
    }

    private static (OperatorPace, OperatorPace) Paces(double swapped, Func<string, string, double> factor)
    {
        var random = new Random(1);
        CompletedTour Day(int day, string op)
        {
            string side = op == "o1" == (random.NextDouble() >= swapped) ? West : East;
            string stops = string.Concat(random.GetItems(side.AsSpan(), 4).Distinct().Order());
            Location[] path =
            [
                TwoSides.Center, .. stops.Select(id => TwoSides.Patients[id - 'a'].Location), TwoSides.Center,
            ];
            double map = path.Zip(path.Skip(1), (a, b) => double.Hypot((a.X - b.X)!.Value, (a.Y - b.Y)!.Value)).Sum();
            return Drove(stops, map * factor(op, side) * (0.95 + (0.1 * random.NextDouble())), day, op);
        }

        TourHistory history =
            new(Enumerable.Range(0, 100).SelectMany(day => new[] { Day(day, "o1"), Day(day, "o2") }));
        Dictionary<string, OperatorPace> paces =
            HybridModel.Fit(TwoSides, history).Describe(TwoSides).Operators.ToDictionary(op => op.Operator);
        return (paces["o1"], paces["o2"]);
    }
}

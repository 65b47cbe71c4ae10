using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>
/// The parts that a tour's minutes are made of:
/// <c>exp(Pace + PaceThen) * sum(map * exp(Leave + Way + Arrive)) + sum(Door + Care + Day + MinutesThen)</c>.
/// </summary>
internal enum Part : byte
{
    Pace,
    PaceThen,
    Leave,
    Way,
    GuessedWay,
    Guessed,
    Arrive,
    Return,
    Door,
    BaseDoor,
    Care,
    Day,
    MinutesThen,
    Nothing,
}

/// <summary>One part for one operator, day, age, place or cell. Its value is a weighted sum of coefficients.</summary>
internal readonly record struct Slot(Part Part, int A = 0, int B = 0);

/// <summary>Says which coefficients make up each slot, in the same way for learning and for estimating.</summary>
/// <param name="SlowdownKm">The bandwidth of the areas where driving is slow.</param>
/// <param name="MinutesKm">The bandwidth of the areas where stops take long.</param>
/// <param name="CellKm">How finely the middle of a leg is placed.</param>
/// <param name="TableOnly">Keeps to the terms that the search's table can hold.</param>
internal sealed record Features(double SlowdownKm, double MinutesKm, double CellKm, bool TableOnly)
{
    public const int UnknownDay = 7;

    /// <summary>The ages, in days, at which the past may differ by one more step from the present.</summary>
    private static readonly int[] Steps = [0, 7, 14, 21, 35, 49, 70, 91, 126, 182, 273, 365, 548, 730, 1095];

    public static int StepsBack(int age)
    {
        int found = Array.BinarySearch(Steps, age);
        return found >= 0 ? found : ~found - 1;
    }

    /// <summary>
    /// Legs that the map lacks have a factor of their own, so that a poor guess is not taken for slowness.
    /// </summary>
    public Slot WayBetween(Atlas atlas, Spot from, Spot to)
    {
        bool guessed = atlas.Known(from, to) is null;
        if (TableOnly || from.Position is not { } a || to.Position is not { } b)
        {
            return new Slot(guessed ? Part.Guessed : Part.Nothing);
        }

        (double x, double y) = a.HalfwayTo(b);
        return new Slot(
            guessed ? Part.GuessedWay : Part.Way, (int)Math.Round(x / CellKm), (int)Math.Round(y / CellKm));
    }

    /// <summary>Fills <paramref name="into"/> with the slot's coefficients and their weights.</summary>
    public void Expand(Slot slot, Point? position, List<(Key Key, double Weight)> into)
    {
        into.Clear();
        (Part part, int a, int b) = slot;
        void Add(Term term, int first = 0, int second = 0, double weight = 1)
        {
            if (!TableOnly || term.FitsTable())
            {
                into.Add((new Key(term, first, second), weight));
            }
        }

        // A quadratic B-spline on a lattice: close to a Gaussian kernel, but only nine nodes reach any point.
        void AddArea(Term term, Point? at, double bandwidth, double weight = 1)
        {
            for (int node = 0; at is { } point && node < 9; node++)
            {
                (double x, double y) = (point.X / bandwidth, point.Y / bandwidth);
                (int i, int j) = ((int)Math.Round(x) + (node / 3) - 1, (int)Math.Round(y) + (node % 3) - 1);
                Add(term, i, j, weight * Spline(x - i) * Spline(y - j));
            }
        }

        switch (part)
        {
            case Part.Pace:
                Add(Term.Pace);
                Add(Term.OperatorPace, a);
                if (b != UnknownDay)
                {
                    Add(Term.DayPace, b);
                    Add(Term.OperatorDayPace, a, b);
                }

                break;
            case Part.PaceThen:
                for (int step = 1; step <= b; step++)
                {
                    Add(Term.PaceDrift, step, weight: StepSize(step));
                    Add(Term.OperatorDrift, a, step, StepSize(step));
                }

                break;
            case Part.MinutesThen:
                for (int step = 1; step <= b; step++)
                {
                    Add(Term.MinutesDrift, step, weight: StepSize(step));
                }

                break;
            case Part.Leave:
                AddArea(Term.AreaEnds, position, SlowdownKm, 0.5);
                break;
            case Part.Guessed:
                Add(Term.GuessedLeg);
                break;
            case Part.Way or Part.GuessedWay:
                Add(Term.GuessedLeg, weight: part == Part.GuessedWay ? 1 : 0);
                AddArea(Term.AreaMidway, new Point(a * CellKm, b * CellKm), SlowdownKm);
                break;
            case Part.Arrive or Part.Return:
                Add(Term.WayBack, weight: part == Part.Return ? 1 : 0);
                Add(Term.PlaceSlowdown, a);
                AddArea(Term.AreaArrival, position, SlowdownKm);
                AddArea(Term.AreaEnds, position, SlowdownKm, 0.5);
                break;
            case Part.Door:
                Add(Term.PlaceMinutes, a);
                AddArea(Term.AreaMinutes, position, MinutesKm);
                break;
            case Part.BaseDoor:
                Add(Term.BaseMinutes);
                break;
            case Part.Care:
                Add(Term.StopMinutes);
                Add(Term.OperatorMinutes, a);
                Add(Term.LevelMinutes, b, weight: b > 0 ? 1 : 0);
                break;
            case Part.Day:
                Add(Term.DayMinutes, b, weight: b == UnknownDay ? 0 : 1);
                break;
        }
    }

    /// <summary>A random walk spreads with the square root of time.</summary>
    private static double StepSize(int step) => Math.Sqrt((Steps[step] - Steps[step - 1]) / 30.0);

    /// <summary>Scaled so that the squares of a point's weights add up to about 1, whatever the bandwidth.</summary>
    private static double Spline(double offset)
    {
        double distance = Math.Abs(offset);
        return 1.35 * (distance < 0.5 ? 0.75 - (distance * distance) : Math.Pow(1.5 - distance, 2) / 2);
    }
}

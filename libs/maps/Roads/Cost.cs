namespace Hhc.Maps.Roads;

/// <summary>What a way costs. The route of least weight is taken, and its time and length are reported.</summary>
/// <param name="Weight">Hundredths of a second, and more on roads that are avoided.</param>
/// <param name="Time">Hundredths of a second.</param>
/// <param name="Length">Decimetres.</param>
internal readonly record struct Cost(int Weight, int Time, int Length)
{
    /// <summary>Two months. Weights stop here, so that a sum of two never overflows.</summary>
    public const int Endless = int.MaxValue / 4;

    public static readonly Cost NoWay = new(Endless, 0, 0);

    public double Minutes => Weight < Endless ? Time / 6000.0 : double.PositiveInfinity;

    public double Kilometres => Weight < Endless ? Length / 10_000.0 : double.PositiveInfinity;

    public static Cost operator +(Cost a, Cost b) =>
        new(Math.Min(Endless, a.Weight + b.Weight), a.Time + b.Time, a.Length + b.Length);

    public static Cost Of(double seconds, double metres = 0, double reluctance = 1) => new(
        (int)Math.Min(Endless, Math.Round(seconds * reluctance * 100)),
        (int)Math.Min(Endless, Math.Round(seconds * 100)),
        (int)Math.Round(metres * 10));

    public bool Beats(Cost other) => Weight != other.Weight ? Weight < other.Weight
        : Length != other.Length ? Length < other.Length : Time < other.Time;
}

/// <summary>A way between two vertices, kept with one of them.</summary>
/// <param name="Other">The vertex at its other end.</param>
/// <param name="Via">The vertex that a shortcut passes; for a single lane, its bitwise complement.</param>
internal readonly record struct Arc(int Other, int Via, Cost Cost);

/// <summary>
/// How a lane ends for someone who starts on it: at which vertex, and after what wait at the junction.
/// </summary>
internal readonly record struct Arrival(int Vertex, int Wait, int Reluctance)
{
    public Cost Cost => new(Wait + Reluctance, Wait, 0);
}

namespace Hhc.Planning.Generation;

/// <summary>The random draws that synthetic data is made of.</summary>
internal static class Chance
{
    public static bool Happens(this Random random, double share) => random.NextDouble() < share;

    public static T OneOf<T>(this Random random, params ReadOnlySpan<T> items) => items[random.Next(items.Length)];

    public static T Weighted<T>(this Random random, IReadOnlyList<T> items, Func<T, double> weight)
    {
        double left = random.NextDouble() * items.Sum(weight);
        return items.FirstOrDefault(item => (left -= weight(item)) < 0) ?? items[^1];
    }

    /// <summary>A standard normal value, by Box and Muller's method.</summary>
    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
}

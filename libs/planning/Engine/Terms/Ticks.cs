using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>
/// The search counts time in whole thousandths of a minute, so its sums never drift. Durations round up and limits
/// round down: what fits in ticks fits in minutes.
/// </summary>
internal static class Ticks
{
    public const int PerMinute = 1000;

    public const int PerDay = 24 * 60 * PerMinute;

    /// <summary>The most that a time is off for being stated to two decimals.</summary>
    public const int Rounding = 5;

    /// <summary>A leg that cannot be driven.</summary>
    public const int NoWay = 100_000 * PerMinute;

    /// <summary>A limit that is never reached. Adding a leg and a visit to it still fits an int.</summary>
    public const int Never = 1_500_000 * PerMinute;

    /// <summary>Absorbs binary rounding, so that 0.1 minutes is 100 ticks and not 101.</summary>
    private const double Noise = 1e-6;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Duration(double minutes) =>
        minutes < NoWay / PerMinute ? double.ConvertToIntegerNative<int>(Up(minutes * PerMinute)) : NoWay;

    public static int Limit(double minutes) => (int)Math.Min(Never, Math.Floor((minutes * PerMinute) + Noise));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Up(double ticks) => Math.Ceiling(ticks - Noise);

    public static double ToMinutes(double ticks) => ticks / PerMinute;
}

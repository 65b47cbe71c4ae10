using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>When one visit may start, in ticks.</summary>
/// <param name="Opens">The earliest start.</param>
/// <param name="Due">The latest start that is not late.</param>
/// <param name="Closes">The latest start.</param>
internal readonly record struct Hours(int Opens, int Due, int Closes)
{
    public bool IsEmpty => Opens > Closes;

    /// <summary>The latest start that is lawful and not late.</summary>
    public int Latest => Math.Min(Due, Closes);

    /// <summary>Each of a need's windows. A start belongs to the last that has opened.</summary>
    public static Hours[] Of(Policy policy, Need need)
    {
        IReadOnlyList<Window> windows = need.AllWindows;
        return windows.Count == 0 ? [new Hours(0, Ticks.Never, Ticks.Never)] :
        [
            .. windows.Select((window, at) => new Hours(
                Ticks.Duration(window.From),
                Ticks.Limit(window.To),
                Math.Min(
                    Ticks.Limit(window.To + policy.LatenessAllowed(need)),
                    at + 1 < windows.Count
                        ? Math.Max(Ticks.Limit(window.To), Ticks.Duration(windows[at + 1].From) - (4 * Ticks.Rounding))
                        : Ticks.Never))),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Hours Within(Band band) => new(Math.Max(Opens, band.From), Due, Math.Min(Closes, band.To));

    /// <summary>What is left for a visit that must not overlap an absence.</summary>
    public IEnumerable<Hours> Beside(Away away, int service) =>
        new[] { new Band(0, away.From - (2 * Ticks.Rounding) - Math.Max(1, service)), new Band(away.To, Ticks.Never) }
            .Select(Within).Where(part => !part.IsEmpty);

    /// <summary>How far a start lies outside.</summary>
    public long DistanceTo(int start) => Math.Max(0, Math.Max((long)Opens - start, (long)start - Closes));
}

/// <summary>A stretch of the clock that starts are held to, whatever the windows allow.</summary>
internal readonly record struct Band(int From, int To)
{
    /// <summary>Bands begin on times that a plan can state.</summary>
    private const int Step = 2 * Ticks.Rounding;

    public static Band Any => new(0, Ticks.Never);

    /// <summary>Empty, and so ready to be widened.</summary>
    public static Band None => new(int.MaxValue, int.MinValue);

    public bool IsEmpty => From > To;

    public Band With(int from, int to) => new(Math.Min(From, from), Math.Max(To, to));

    /// <summary>A band of some width with this one in its middle, but moved into a need's hours.</summary>
    public Band Widened(int width, NeedTerms need)
    {
        long from = ((long)From + To - width) / 2;
        from = Math.Max(Math.Min(from, (long)need.Closes - width), need.Opens) / Step * Step;
        from = To - From <= width ? Math.Clamp(from, (long)To - width, From) : from;
        return new Band((int)Math.Max(0, from), (int)Math.Min(Ticks.Never, from + width));
    }
}

using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>
/// How good a lawful plan truly is: by its loss, then its objective, then its travel, then its waiting.
/// </summary>
/// <param name="Loss">What the visits missed and the promises broken add up to, by <see cref="Losses"/>.</param>
/// <param name="Objective">The policy's.</param>
/// <param name="Travel">Ticks of travel and of costs.</param>
/// <param name="MaxUtilization">The highest of any operator.</param>
/// <param name="Waiting">Ticks between visits that are neither travel nor a break.</param>
internal readonly record struct Score(
    long Loss, double Objective, double Travel, double MaxUtilization, long Waiting = 0)
{
    private const double Tie = 1e-11;

    public static Score Worst => new(long.MaxValue, 0, 0, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Beats(in Score other)
    {
        if (Loss != other.Loss)
        {
            return Loss < other.Loss;
        }

        if (Math.Abs(Objective - other.Objective) > Tie * Math.Abs(other.Objective))
        {
            return Objective < other.Objective;
        }

        return Math.Abs(Travel - other.Travel) > Tie * other.Travel ? Travel < other.Travel : Waiting < other.Waiting;
    }
}

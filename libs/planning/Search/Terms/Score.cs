using System.Runtime.CompilerServices;

namespace Hhc.Planning.Search;

/// <summary>How good a lawful plan truly is: by its loss, then its objective, then its ticks of travel.</summary>
internal readonly record struct Score(long Loss, double Objective, double Travel, double MaxUtilization)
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

        bool tied = Math.Abs(Objective - other.Objective) <= Tie * other.Objective;
        return tied ? Travel < other.Travel * (1 - Tie) : Objective < other.Objective;
    }
}

using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Search;

/// <summary>An operator as the search sees one, with times in ticks.</summary>
internal sealed class OperatorTerms
{
    private static readonly double[] MapPace = [1, 1, 1, 1, 1, 1, 1];

    private readonly int lowestSkill;

    public OperatorTerms(Problem problem, int index, Site site, OperatorCorrection? learned)
    {
        Operator op = problem.Operators[index];
        Index = index;
        Site = site;
        Skill = op.Skill;
        lowestSkill = problem.Policy.Skills == SkillPolicy.Independent ? op.Skill : 0;
        DayBits = Pattern.BitsOf(problem.WorkingDays(op));
        Capacity = problem.Policy.Capacity == CapacityPolicy.Hard
            ? Ticks.Limit(op.Capacity + op.Overtime)
            : long.MaxValue / 2;
        DailyCapacity = op.Capacity * Ticks.PerMinute;
        WeeklyCapacity = problem.WeeklyCapacity(op) * Ticks.PerMinute;
        UtilizationPerTick = WeeklyCapacity > 0 ? 1 / WeeklyCapacity : 0;
        Leaves = Ticks.Duration(op.Hours.From);
        Returns = Ticks.Limit(op.Hours.To);
        Pace = learned?.PaceByDay ?? MapPace;
        ReturnSlowdown = learned?.ReturnSlowdown ?? 1;
        MarginFactor = 1 + (learned?.MarginShare ?? 0);
    }

    /// <summary>Its place among the problem's operators.</summary>
    public int Index { get; }

    public Site Site { get; }

    public int Skill { get; }

    public int DayBits { get; }

    /// <summary>The limit on a day, overtime included; out of reach where the policy sets none.</summary>
    public long Capacity { get; }

    /// <summary>The most work that the capacity and the shift both allow in a day.</summary>
    public long LongestDay => Returns < Ticks.Never ? Math.Min(Capacity, Returns - Leaves) : Capacity;

    public double DailyCapacity { get; }

    public double WeeklyCapacity { get; }

    public double UtilizationPerTick { get; }

    public int Leaves { get; }

    public int Returns { get; }

    public IReadOnlyList<double> Pace { get; }

    public double ReturnSlowdown { get; }

    public double MarginFactor { get; }

    public bool Works(int day) => (DayBits & (1 << day)) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(int level) => level <= Skill && level >= lowestSkill;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayServe(PatientTerms patient) =>
        Holds(patient.Skill) && (patient.Pin == PatientTerms.Nobody || patient.Pin == Index)
        && (patient.Barred is not { } barred || !barred[Index]);

    /// <summary>Whether the two could swap caseloads with nothing changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsLike(OperatorTerms other) =>
        Skill == other.Skill && DayBits == other.DayBits && DailyCapacity == other.DailyCapacity
        && Leaves == other.Leaves && Returns == other.Returns && Site == other.Site && Pace == other.Pace;

    public bool HasDaysFor(PatientTerms patient)
    {
        foreach (Pattern pattern in patient.Patterns)
        {
            if (pattern.FallsWithin(DayBits))
            {
                return true;
            }
        }

        return false;
    }
}

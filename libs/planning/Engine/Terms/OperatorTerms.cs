using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Engine;

/// <summary>An operator as the engine sees one, with times in ticks.</summary>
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
            : long.MaxValue / 4;
        PaidUpTo = op.Overtime > 0 ? Ticks.Limit(op.Capacity) : long.MaxValue / 4;
        DailyCapacity = op.Capacity * Ticks.PerMinute;
        WeeklyCapacity = problem.WeeklyCapacity(op) * Ticks.PerMinute;
        UtilizationPerTick = WeeklyCapacity > 0 ? 1 / WeeklyCapacity : 0;
        Leaves = Ticks.Duration(op.Hours.From);
        Returns = Ticks.Limit(op.Hours.To);
        Break = BreakTerms.Of(op);
        Pace = learned?.PaceByDay ?? MapPace;
        ReturnSlowdown = learned?.ReturnSlowdown ?? 1;
        MarginFactor = 1 + (learned?.MarginShare ?? 0);
    }

    /// <summary>Its place among the problem's operators.</summary>
    public int Index { get; }

    public Site Site { get; }

    public int Skill { get; }

    /// <summary>The days worked, a bit for each.</summary>
    public int DayBits { get; set; }

    /// <summary>The limit on a day, overtime included; out of reach where the policy sets none.</summary>
    public long Capacity { get; }

    /// <summary>The workload of a day from which overtime is paid.</summary>
    public long PaidUpTo { get; }

    /// <summary>The most work that the capacity and the hours both allow in a day.</summary>
    public long LongestDay => Returns < Ticks.Never ? Math.Min(Capacity, Returns - Leaves) : Capacity;

    public double DailyCapacity { get; }

    /// <summary>0 for one who is left out of utilization.</summary>
    public double WeeklyCapacity { get; }

    public double UtilizationPerTick { get; }

    public int Leaves { get; }

    public int Returns { get; }

    public BreakTerms Break { get; }

    public IReadOnlyList<double> Pace { get; }

    public double ReturnSlowdown { get; }

    public double MarginFactor { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Works(int day) => (DayBits & (1 << day)) != 0;

    public bool Holds(int level) => level <= Skill && level >= lowestSkill;

    /// <summary>Whether they may take the patient's first role, which for most patients is all of the care.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayServe(PatientTerms patient) => patient.Roles[0].Crew.Has[Index];

    /// <summary>Whether swapping the two's caseloads would leave travel and utilization as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsLike(OperatorTerms other) => Skill == other.Skill && DayBits == other.DayBits
        && WeeklyCapacity == other.WeeklyCapacity && Leaves == other.Leaves && Returns == other.Returns
        && Site == other.Site && Pace == other.Pace && Capacity == other.Capacity && Break == other.Break;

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

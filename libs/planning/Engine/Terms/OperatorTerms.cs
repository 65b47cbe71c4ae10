using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;
using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Engine;

/// <summary>An operator as the engine sees one, with times in ticks.</summary>
internal sealed class OperatorTerms
{
    private static readonly double[] MapPace = [1, 1, 1, 1, 1, 1, 1];

    private readonly int lowestSkill;

    public OperatorTerms(Problem problem, Rota rota, int index, TravelMap map, OperatorCorrection? learned)
    {
        Operator op = problem.Operators[index];
        Index = index;
        Map = map.For(op.Mode);
        (Site, End) = (map.SiteOf(problem.BaseOf(op)), map.SiteOf(problem.EndOf(op)));
        Skill = op.Skill;
        lowestSkill = problem.Policy.Skills == SkillPolicy.Independent ? op.Skill : 0;
        Kinds =
        [
            .. Enumerable.Range(0, op.Shifts?.Count ?? 1)
                .Select(number => ShiftTerms.Of(problem.Policy, op, Rota.ShiftOf(op, number)!.Value)),
        ];
        Envelope = Kinds.Length == 1 ? Kinds[0] : new ShiftTerms(
            0, Kinds.Min(kind => (int?)kind.Leaves) ?? 0, Kinds.Max(kind => (int?)kind.Ends) ?? 0,
            Kinds.Max(kind => (int?)kind.Returns) ?? 0,
            Kinds.Max(kind => (long?)kind.Capacity) ?? 0, Kinds.Max(kind => (long?)kind.PaidUpTo) ?? 0,
            Kinds.Max(kind => (double?)kind.Size) ?? 1, BreakTerms.None);
        Rostered =
            Array.ConvertAll(rota.Days, day => Array.ConvertAll(rota.ShiftsOf(op, day), one => Kinds[one.Index]));
        foreach ((int day, PlanDay planned) in rota.Days.Index())
        {
            Days |= Rostered[day].Length > 0 ? 1UL << day : 0;
            DayBits |= Rostered[day].Length > 0 ? 1 << (int)planned.Day : 0;
            AwayDays |= rota.AwayOn(op, planned).Length > 0 ? 1UL << day : 0;
        }

        Present = Days & ~AwayDays;
        TotalCapacity = (problem.Horizon is null ? problem.WeeklyCapacity(op) : rota.CapacityOf(op)) * Ticks.PerMinute;
        UtilizationPerTick = TotalCapacity > 0 ? 1 / TotalCapacity : 0;
        WeekLimits = op.WeeklyCapacity is { } limit
            ? [.. rota.Days.GroupBy(day => day.Week, (_, _) => (long)Ticks.Limit(limit))]
            : null;
        Rest = Ticks.Duration(op.MinRest);
        Pace = learned?.PaceByDay ?? MapPace;
        ReturnSlowdown = learned?.ReturnSlowdown ?? 1;
        MarginFactor = 1 + (learned?.MarginShare ?? 0);
    }

    /// <summary>Its place among the problem's operators.</summary>
    public int Index { get; }

    /// <summary>The legs of the operator's own mode.</summary>
    public TravelMap Map { get; }

    public Site Site { get; }

    public Site End { get; }

    /// <summary>The place of <see cref="End"/> among the model's sites.</summary>
    public int EndSite { get; set; }

    public int Skill { get; }

    /// <summary>As the problem lists them.</summary>
    public ShiftTerms[] Kinds { get; }

    /// <summary>The widest hours and the largest limits of any of them.</summary>
    public ShiftTerms Envelope { get; }

    /// <summary>For each day, the shifts that are worked, in order.</summary>
    public ShiftTerms[][] Rostered { get; }

    /// <summary>The days on which a visit can be given, a bit for each.</summary>
    public ulong Days { get; set; }

    /// <summary>The weekdays that are ever worked.</summary>
    public int DayBits { get; }

    /// <summary>The days with an absence, however short.</summary>
    public ulong AwayDays { get; }

    /// <summary>The days on which nobody stands in for them.</summary>
    public ulong Present { get; }

    public long Capacity => Envelope.Capacity;

    /// <summary>The most work that the capacity and the hours both allow in a day.</summary>
    public long LongestDay => Returns < Ticks.Never ? Math.Min(Capacity, Returns - Leaves) : Capacity;

    /// <summary>Over all the days; 0 for one who is left out of utilization.</summary>
    public double TotalCapacity { get; }

    public double UtilizationPerTick { get; }

    /// <summary>For each week, the work that may still be given; null for no limit.</summary>
    public long[]? WeekLimits { get; }

    /// <summary>The work of tours that are over, which no solution has.</summary>
    public long PastWork { get; set; }

    /// <summary>The least time between the tours of two days.</summary>
    public int Rest { get; }

    public int Leaves => Envelope.Leaves;

    public int Returns => Envelope.Returns;

    public BreakTerms Break => Envelope.Break;

    public IReadOnlyList<double> Pace { get; }

    public double ReturnSlowdown { get; }

    public double MarginFactor { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Works(int day) => Bits.Has(Days, day);

    public bool Holds(int level) => level <= Skill && level >= lowestSkill;

    /// <summary>Whether they may take the patient's first role, which for most patients is all of the care.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayServe(PatientTerms patient) => patient.Roles[0].Crew.Has[Index];

    /// <summary>Whether swapping the two's caseloads would leave travel and utilization as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsLike(OperatorTerms other) => Skill == other.Skill && Days == other.Days
        && TotalCapacity == other.TotalCapacity && Site == other.Site && End == other.End && Map == other.Map
        && Pace == other.Pace
        && Envelope == other.Envelope;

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

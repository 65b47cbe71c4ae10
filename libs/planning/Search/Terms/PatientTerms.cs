using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Search;

/// <summary>One need, in ticks.</summary>
/// <param name="Service">The length of a visit.</param>
/// <param name="Opens">The earliest start.</param>
/// <param name="Closes">The latest start.</param>
/// <param name="Extra">Travel that history adds on arrival.</param>
/// <param name="Margin">Room to keep free under capacity for this visit.</param>
internal readonly record struct NeedTerms(int Service, int Opens, int Closes, int Extra, int Margin)
{
    public bool HasWindow => Opens > 0 || Closes < Ticks.Never;
}

/// <summary>A patient as the search sees one. Nothing here changes while a search runs.</summary>
internal sealed class PatientTerms
{
    public const int Nobody = -1;

    public PatientTerms(Patient patient, Site site, Pattern[] patterns, PatientCorrection? learned)
    {
        Site = site;
        Patterns = patterns;
        Slowdown = learned?.Slowdown ?? 1;
        Skill = patient.HighestSkill;
        Needs = new NeedTerms[patient.Needs.Count];
        for (int index = 0; index < Needs.Length; index++)
        {
            Need need = patient.Needs[index];
            Needs[index] = new NeedTerms(
                Ticks.Duration(need.Minutes),
                Ticks.Duration(need.Window?.From ?? 0),
                Ticks.Limit(need.Window?.To ?? double.PositiveInfinity),
                Ticks.Duration(learned?.MinutesByNeed.ElementAtOrDefault(index) ?? 0),
                Ticks.Duration(learned?.MarginMinutes ?? 0));
            Visits += need.Visits;
            Service += (double)need.Visits * Needs[index].Service;
            HasWindow |= Needs[index].HasWindow;
        }
    }

    public Site Site { get; }

    public double Slowdown { get; }

    public Pattern[] Patterns { get; }

    public NeedTerms[] Needs { get; }

    public int Skill { get; }

    public int Visits { get; }

    /// <summary>Ticks of care a week.</summary>
    public double Service { get; }

    public bool HasWindow { get; }

    /// <summary>The only operator allowed, or <see cref="Nobody"/>.</summary>
    public int Pin { get; set; } = Nobody;

    /// <summary>For each operator, whether they lack a qualification or are refused; null where none is.</summary>
    public bool[]? Barred { get; init; }

    /// <summary>False for a patient whom no plan could serve, and whom the search therefore never tries.</summary>
    public bool IsServable { get; set; } = true;

    public Commitment Commitment { get; set; } = Commitment.None;

    /// <summary>The loss of leaving this patient out.</summary>
    public long LossIfMissed
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Visits * Commitment.LossPerMissedVisit;
    }
}

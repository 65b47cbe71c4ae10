using Hhc.Planning.Calendars;
using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Engine;

/// <summary>An operator's part in one patient's care: needs that continuity gives to one operator.</summary>
internal sealed class Role(NeedTerms[] needs, Crew crew, bool isLoose)
{
    public NeedTerms[] Needs { get; } = needs;

    /// <summary>Who may take it. Where a patient may be served in part, one need of it is enough.</summary>
    public Crew Crew { get; set; } = crew;

    /// <summary>Whether each visit may have another operator, and so can be moved without the others.</summary>
    public bool IsLoose { get; } = isLoose;
}

/// <summary>A patient as the engine sees one. Nothing here changes while a search runs.</summary>
internal sealed class PatientTerms
{
    public required int Index { get; init; }

    public required Site Site { get; init; }

    /// <summary>History's factor on the legs that end here.</summary>
    public required double Slowdown { get; init; }

    /// <summary>The allowed weeks of the groups of needs; none on dates.</summary>
    public required Pattern[] Patterns { get; set; }

    public required NeedTerms[] Needs { get; init; }

    /// <summary>The first has the first need.</summary>
    public required Role[] Roles { get; init; }

    /// <summary>How many operators may come in the week; <see cref="int.MaxValue"/> where that cannot bind.</summary>
    public required int MostOperators { get; init; }

    /// <summary>The highest level of the needs that are not linked.</summary>
    public required int Skill { get; init; }

    /// <summary>Whether one operator makes every visit, at most one a day, and no start depends on another.</summary>
    public bool IsPlain { get; set; }

    /// <summary>Whether its needs have courses.</summary>
    public bool HasCourses { get; init; }

    /// <summary>The most visits on one day, without those that are linked.</summary>
    public int VisitsPerDay { get; init; } = 1;

    /// <summary>The fee for each operator beyond the first.</summary>
    public long NewFace { get; init; }

    /// <summary>The fee for leaving out a patient whose care is optional; null where it is not.</summary>
    public long? SkipFee { get; set; }

    /// <summary>The operators who have come before now.</summary>
    public int[] Met { get; set; } = [];

    /// <summary>
    /// The loss of visits that are due and that no search could make, which is left out of every sum.
    /// </summary>
    public long Unavoidable { get; set; }

    /// <summary>The visits of the needs that are servable; with courses, the most that can be made.</summary>
    public int Visits { get; private set; }

    /// <summary>Their ticks of care.</summary>
    public double Service { get; private set; }

    /// <summary>The loss of making none of them.</summary>
    public long LossIfMissed { get; private set; }

    public bool HasWindow { get; private set; }

    public bool IsServable => Visits > 0;

    /// <summary>Who had the first visit in the plan that is being kept, or nobody.</summary>
    public int Usual { get; set; } = Model.Nobody;

    /// <summary>Brings the sums up to date, after a need has been given up or promised.</summary>
    public void Sum()
    {
        (Visits, Service, LossIfMissed, HasWindow) = (0, 0, 0, false);
        foreach (NeedTerms need in Needs)
        {
            need.Flag();
            need.IsOptional = SkipFee is not null && !HasCourses;
            int visits = !need.IsServable ? 0 : need.Course is not { } course
                ? need.Visits
                : course.Calendar.Usual.Max(
                    due => Bits.Count((due & course.Possible & ~course.Settled) | course.Pinned));
            Visits += visits;
            Service += (double)visits * need.Service;
            LossIfMissed += need.LossOf(visits);
            HasWindow |= need.HasWindow;
        }
    }

    /// <summary>Spares the search some needs, and all that the policy does not serve without them.</summary>
    public void GiveUp(Predicate<NeedTerms> isHopeless, ServePolicy serve)
    {
        ulong hopeless = 0;
        foreach (NeedTerms need in Needs)
        {
            hopeless |= !need.IsServable || isHopeless(need) ? 1UL << need.Index : 0;
        }

        foreach (NeedTerms need in hopeless == 0 ? [] : Needs)
        {
            need.IsServable = serve switch
            {
                ServePolicy.Patient => false,
                ServePolicy.Need => !Needs.Any(other => other.Group == need.Group && IsHopeless(other)),
                _ => !IsHopeless(need) && !Needs.Any(other => IsHopeless(other) && Bits.Has(need.Requires, other.Index)
                    && (need.Course?.Open & ~other.Course?.Open) is null or 0),
            };
        }

        Sum();

        bool IsHopeless(NeedTerms need) => (hopeless & (1UL << need.Index)) != 0;
    }
}

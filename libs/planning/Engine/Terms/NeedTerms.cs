using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>One need of one patient, in ticks: what each of its visits asks for.</summary>
internal sealed class NeedTerms
{
    public const int NoGroup = -1;

    /// <summary>Its place in <see cref="Model.Needs"/>.</summary>
    public required int Number { get; init; }

    public required int Patient { get; init; }

    /// <summary>Its place among the patient's needs.</summary>
    public required int Index { get; init; }

    /// <summary>Visits a week.</summary>
    public required int Visits { get; init; }

    /// <summary>
    /// The need of the patient's patterns whose days it falls on. Linked needs share one. A need that no allowed week
    /// has room for has <see cref="NoGroup"/>.
    /// </summary>
    public int Group { get; set; }

    /// <summary>Whether it is the first of its group, and so chooses the days.</summary>
    public required bool Leads { get; init; }

    /// <summary>The patient's other needs, a bit for each, without which a visit of this one is not made.</summary>
    public ulong Requires { get; set; }

    /// <summary>The length of a visit.</summary>
    public required int Service { get; init; }

    /// <summary>The earliest start, narrowed by the windows of the needs that it is linked to.</summary>
    public required int Opens { get; set; }

    /// <summary>The latest start that is not late.</summary>
    public required int Due { get; set; }

    /// <summary>The latest start, narrowed in the same way.</summary>
    public required int Closes { get; set; }

    /// <summary>Travel that history adds on arrival.</summary>
    public required int Extra { get; init; }

    /// <summary>Room to keep free under capacity for this visit.</summary>
    public required int Margin { get; init; }

    /// <summary>Who may make its visits.</summary>
    public required Crew Crew { get; set; }

    public Role Role { get; set; } = null!;

    public Link[] Links { get; set; } = [];

    /// <summary>The operators wished for; null for no wish.</summary>
    public int[]? Preferred { get; init; }

    /// <summary>When the patient is away, in order; null for never.</summary>
    public Away[]? Away { get; set; }

    /// <summary>False for a need that no plan could serve, and that the search therefore never tries.</summary>
    public bool IsServable { get; set; } = true;

    /// <summary>The loss of missing a visit.</summary>
    public long MissLoss { get; set; } = 1;

    /// <summary>How many of its visits an earlier plan missed too. Those lose only as much as a newcomer's.</summary>
    public int MissedBefore { get; set; }

    public Promise? Promise { get; set; }

    public Told? Told { get; set; }

    public bool HasWindow { get; private set; }

    /// <summary>Whether its starts depend on those of other visits.</summary>
    public bool IsTied { get; private set; }

    /// <summary>Whether a tour with it needs a clock.</summary>
    public bool IsTimed { get; private set; }

    /// <summary>Works out the flags that the search reads at every step.</summary>
    public void Flag()
    {
        HasWindow = Opens > 0 || Due < Ticks.Never || Closes < Ticks.Never;
        IsTied = Links.Length > 0;
        IsTimed = HasWindow || IsTied || Told is not null;
    }

    /// <summary>The number of its visit on a day.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int VisitOn(int day) => (Number * Model.Days) + day;

    /// <summary>The loss of a week that makes only so many of its visits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long LossWith(int made)
    {
        int cheap = Math.Min(Visits - made, MissedBefore);
        return IsServable ? (cheap * Losses.Newcomer) + ((Visits - made - cheap) * MissLoss) : 0;
    }
}

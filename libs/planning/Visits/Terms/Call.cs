using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>How the start of a visit is tied to that of another of its patient's, on a day that has both.</summary>
/// <param name="Offset">The other visit's number, less this one's.</param>
/// <param name="Lead">The other starts at least this long after this one.</param>
/// <param name="Lag">This one starts at least this long after the other.</param>
/// <param name="Kind">What the tie is for.</param>
internal readonly record struct Link(int Offset, int Lead, int Lag, LinkKind Kind)
{
    /// <summary>A lead or lag that never binds.</summary>
    public const int Free = -Ticks.Never;
}

internal enum LinkKind
{
    /// <summary>Both bounds hold.</summary>
    Ordered,

    /// <summary>Both hold, and the two have different operators.</summary>
    Together,

    /// <summary>
    /// The two only must not overlap, so whichever has the earlier turn ends before the other starts.
    /// </summary>
    EitherFirst,
}

/// <summary>One need of one patient, in ticks: what each of its visits asks for.</summary>
internal sealed class Call
{
    /// <summary>Its number among all the week's calls.</summary>
    public required int Number { get; init; }

    public required int Patient { get; init; }

    /// <summary>Its index among the patient's needs.</summary>
    public required int Need { get; init; }

    /// <summary>The need of the patient's patterns whose days it falls on. Linked calls share it.</summary>
    public required int Group { get; init; }

    /// <summary>The window here is the hard one, narrowed by those of the calls that it is linked to.</summary>
    public required NeedTerms Terms { get; init; }

    /// <summary>The latest start that is not late.</summary>
    public required int Due { get; init; }

    public required Link[] Links { get; init; }

    public required Role Role { get; init; }

    /// <summary>The operators wished for; null for no wish.</summary>
    public int[]? Preferred { get; init; }

    /// <summary>For each day, the operator promised or nobody; null where nothing was promised.</summary>
    public int[]? Promised { get; set; }

    /// <summary>Whether the days of <see cref="Promised"/> are promised too.</summary>
    public bool KeepsDays { get; set; }

    /// <summary>The loss of a visit by another operator than the one promised.</summary>
    public long OperatorLoss { get; set; }
}

/// <summary>A carer's part in one patient's care: the calls that have one operator, unless the role roves.</summary>
internal sealed class Role(bool roves, Crew crew)
{
    /// <summary>Whether each visit may have another operator.</summary>
    public bool Roves => roves;

    /// <summary>Who may take it.</summary>
    public Crew Crew { get; set; } = crew;

    /// <summary>Who had it in the plan that is being kept.</summary>
    public int[] Known { get; set; } = [];

    /// <summary>Those of one group stand next to each other.</summary>
    public List<Call> Calls { get; } = [];

    /// <summary>Whether one of its visits can change operator without the others.</summary>
    public bool IsLoose { get; set; }
}

/// <summary>A set of operators, as a list and as a test.</summary>
internal sealed class Crew(bool[] members)
{
    public int[] Operators { get; } = [.. Enumerable.Range(0, members.Length).Where(op => members[op])];

    public bool[] Has => members;
}

/// <summary>All of one patient's calls.</summary>
/// <param name="Calls">In the order of the needs.</param>
/// <param name="Roles">The first is that of the first need.</param>
/// <param name="MostOperators">How many the patient may see; <see cref="int.MaxValue"/> where it cannot bind.</param>
internal sealed record Care(Call[] Calls, Role[] Roles, int MostOperators)
{
    /// <summary>The same calls with those of one group next to each other.</summary>
    public Call[] ByGroup { get; } = [.. Calls.OrderBy(call => call.Group)];
}

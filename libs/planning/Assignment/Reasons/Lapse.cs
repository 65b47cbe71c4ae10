using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>
/// Visits of one patient that a dated plan misses for one cause, with those that are not made without them.
/// </summary>
internal sealed class Lapse
{
    private readonly Omission omission;
    private readonly DatedObstacles obstacles;
    private readonly Finding finding;

    /// <summary>The days on which the finding holds.</summary>
    private readonly ulong days;
    private readonly Cause? obstacle;
    private Advice? advice;
    private Cause? cause;

    private Lapse(Omission all, DatedObstacles obstacles, Finding finding, ulong days, ulong[] wanted)
    {
        (this.obstacles, this.finding, this.days) = (obstacles, finding, days);
        omission =
            all with { Wanted = wanted, Needs = Array.FindAll(all.Terms.Needs, need => wanted[need.Index] != 0) };
        obstacle = obstacles.Words(finding, days);
    }

    /// <summary>Those that it explains. Advice may be for more, which these cannot be made without.</summary>
    public required (NeedTerms Need, int Day)[] Visits { get; init; }

    public int Priority => finding.Need.Priority;

    public bool IsTried => advice is not null;

    public Cause Cause => cause ??= Diagnosis().With(null);

    /// <summary>Every missed visit of a patient is in one, unless its time has passed.</summary>
    public static List<Lapse> In(Omission all, Func<NeedTerms, int, bool> isOver)
    {
        var obstacles = new DatedObstacles(all);
        (NeedTerms Need, int Day)[] ahead =
        [
            .. from need in all.Terms.Needs
               from day in Bits.In(all.Missed[need.Index])
               where !isOver(need, day) && !all.Terms.Needs.Any(other => Bits.Has(need.Requires, other.Index)
                   && Bits.Has(all.Missed[other.Index], day) && isOver(other, day))
               select (need, day),
        ];
        Dictionary<(NeedTerms Need, int Day), Finding> own =
            ahead.ToDictionary(visit => visit, visit => obstacles.Find(visit.Need, visit.Day));
        bool isWhole = all.Model.Serve != ServePolicy.Visit;
        ulong[] together =
            Array.ConvertAll(all.Terms.Needs, need => Reasons.ServedWith(all with { Needs = all.Terms.Needs }, need));
        Dictionary<(ulong Needs, int Day), Finding> first = [];
        return [.. ahead.GroupBy(FirstFor, (finding, alike) => Of(finding, [.. alike]))];

        IEnumerable<(NeedTerms Need, int Day)> ServedWith((NeedTerms Need, int Day) visit) => ahead.Where(other =>
            Bits.Has(together[visit.Need.Index], other.Need.Index) && (isWhole || other.Day == visit.Day));

        // What cannot be made today any longer does not hold up the days ahead.
        Finding FirstFor((NeedTerms Need, int Day) visit)
        {
            (ulong, int) unit = (together[visit.Need.Index], isWhole ? 0 : visit.Day);
            return first.TryGetValue(unit, out Finding known) ? known : first[unit] = own[ServedWith(visit)
                .MinBy(other => (!Bits.Has(all.Model.Ahead, other.Day), own[other].Stoppage, own[other].Only < 0))];
        }

        Lapse Of(Finding finding, (NeedTerms Need, int Day)[] visits)
        {
            (ulong[] wanted, ulong days) = (new ulong[all.Missed.Length], 0);

            // Lifting a pin lets in all the needs that it keeps out, and those must then fit beside each other.
            IEnumerable<(NeedTerms Need, int Day)> freed = finding is not { Stoppage: Stoppage.Barred, Only: >= 0 }
                ? visits
                : ahead.Where(visit => FirstFor(visit) with { Need = finding.Need } == finding);
            foreach ((NeedTerms need, int day) in isWhole ? visits : freed.SelectMany(ServedWith))
            {
                wanted[need.Index] |= 1UL << day;
                days |= own[(need, day)] == finding ? 1UL << day : 0;
            }

            return new Lapse(all, obstacles, finding, days, wanted) { Visits = visits };
        }
    }

    /// <summary>
    /// Tries changes until one lets the visits in, or finds more such. Returns the work that it took.
    /// </summary>
    public int Advise(bool offersChoice)
    {
        int before = advice?.Work ?? 0;
        advice ??= new Advice(omission, obstacles.Team(omission), obstacle?.Reason);
        cause = Diagnosis().With(advice.Words(offersChoice));
        return advice.Work - before;
    }

    /// <summary>Takes over an earlier plan's words, if they begin with what is known of the cause today.</summary>
    public void Recall(Cause old)
    {
        bool holds = obstacle is null
            ? Crowding.Begins(old.Detail, Lead() + obstacles.Choice(finding, days))
            : old.Detail.StartsWith(Diagnosis().Detail, StringComparison.Ordinal);
        cause = holds ? old : cause;
    }

    private Cause Diagnosis()
    {
        Cause own = obstacle ?? Crowding.Of(omission, obstacles.Fullest(finding, days, IsTried), advice);
        string choice = obstacle is null ? obstacles.Choice(finding, days) : "";
        return own with { Detail = Lead() + choice + own.Detail };
    }

    /// <summary>Says whose visit is stopped, where others are missed for its sake.</summary>
    private string Lead()
    {
        bool isWhole = omission.Model.Serve != ServePolicy.Visit && omission.Wanted.Sum(Bits.Count) > 1;
        string need = $"need {omission.NameOf(finding.Need.Index)}";
        string serve = omission.Model.Serve.ToString().ToLowerInvariant();
        return isWhole
            ? $"The policy's serve is \"{serve}\", so all these visits are made or none. " + (obstacle is null ? ""
                : finding.Stoppage == Stoppage.NoWeek ? omission.Needs.Length > 1 ? $"For {need}: " : ""
                : omission.Needs.Length > 1 ? $"For {need} on {omission.Days(days)}: "
                : $"On {omission.Days(days)}: ")
            : finding.Stoppage == Stoppage.Alone || omission.Needs.Count(one => one.Leader == finding.Need.Leader) == 1
                ? ""
            : "Linked visits are missed together. " + (obstacle is null ? "" : $"For {need}: ");
    }
}

using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Works out all that a patient's links imply: the least time between any two of a group's starts, and the windows
/// that are left. Each visit can then be placed before those it depends on.
/// </summary>
internal sealed class Ties
{
    private readonly Patient patient;
    private readonly NeedTerms[] needs;

    /// <summary>The least that the second need's start can be after the first's.</summary>
    private readonly long[,] leads;

    /// <summary>For each need, the first of those that it starts together with.</summary>
    private readonly int[] visits;

    /// <param name="patient">Whose needs these are.</param>
    /// <param name="needs">The needs with their hard windows.</param>
    public Ties(Patient patient, NeedTerms[] needs)
    {
        this.patient = patient;
        this.needs = needs;
        leads = new long[needs.Length, needs.Length];
        visits = new int[needs.Length];
        Groups = new int[needs.Length];
        for (int index = 0, groups = 0; index < needs.Length; index++)
        {
            Need need = patient.Needs[index];
            Groups[index] = need.Link is { } link ? Groups[link] : groups++;
            visits[index] = need.With is { } first ? visits[first] : index;
            (long least, long most) = need.After is { } earlier ? GapOf(need, needs[earlier]) : (0, 0);

            // Links form a tree, so the only way from an earlier need to this one is through its link.
            for (int other = 0; other < index; other++)
            {
                leads[other, index] = need.Link is { } to ? Chain(leads[other, to], least) : Link.Free;
                leads[index, other] = need.Link is { } from ? Chain(-most, leads[from, other]) : Link.Free;
            }
        }
    }

    /// <summary>For each need, the place of its group's first among the needs that are not linked.</summary>
    public int[] Groups { get; }

    public NeedTerms Narrowed(int need)
    {
        (long opens, long closes) = (needs[need].Opens, needs[need].Closes);
        for (int other = 0; other < needs.Length; other++)
        {
            opens = Math.Max(opens, needs[other].Opens + leads[other, need]);
            closes = Math.Min(closes, needs[other].Closes - leads[need, other]);
        }

        return needs[need] with { Opens = (int)opens, Closes = (int)closes };
    }

    /// <param name="need">The need whose links these are.</param>
    /// <param name="days">The days planned: how far apart two needs' visits of one day are numbered.</param>
    public Link[] LinksOf(int need, int days) =>
    [
        .. Enumerable.Range(0, needs.Length)
            .Where(other => other != need && (Groups[other] == Groups[need] || patient.VisitsPerDay > 1))
            .Select(other => Groups[other] == Groups[need]
                ? new Link((other - need) * days, (int)leads[need, other], (int)leads[other, need],
                    visits[other] == visits[need] ? LinkKind.Together : LinkKind.Ordered)
                : new Link((other - need) * days, needs[need].Service, needs[other].Service, LinkKind.EitherFirst)),
    ];

    private static (long Least, long Most) GapOf(Need need, NeedTerms earlier)
    {
        long least = need.Gap is { } gap ? Ticks.Duration(gap.From) : earlier.Service;
        return (least, Math.Max(least, Ticks.Limit(need.Gap?.To ?? double.PositiveInfinity)));
    }

    private static long Chain(long first, long second) =>
        first == Link.Free || second == Link.Free ? Link.Free : first + second;
}

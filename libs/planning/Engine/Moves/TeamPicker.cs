using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;

namespace Hhc.Planning.Engine;

/// <summary>
/// Shares some days of a need among the listed operators, so that their quotes and the new faces together cost least.
/// It takes in whoever saves most, for as long as anyone saves more than their face costs, and then lets go of those
/// whom the later ones have made needless.
/// </summary>
internal sealed class TeamPicker(Solution solution, Meter meter, QuoteBook book, Shortlist shortlist)
{
    private const int MostDays = 64;

    private readonly Pile<Member> members = new();
    private readonly int[] chosen = new int[MostDays];
    private readonly double[] costs = new double[MostDays];
    private NeedTerms need = null!;
    private double missPrice;
    private ulong days;

    /// <summary>After <see cref="Pick"/>, who is to come on a day; nobody where none can.</summary>
    public (int Operator, int Page) On(int day) =>
        chosen[day] < 0 ? (Model.Nobody, 0) : (members[chosen[day]].Operator, members[chosen[day]].Page);

    /// <summary>Takes up the operators who are listed now. Those whom the patient knows cost nothing more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(PatientTerms patient, NeedTerms whose, int visits)
    {
        (need, missPrice) = (whose, meter.MissPrice * whose.Weight * whose.MissLoss);
        ReadOnlySpan<int> known = solution.Ledger.Faces(patient);
        double face = meter.FacePrice(patient);
        members.Clear();
        foreach (int op in shortlist.Operators)
        {
            if (whose.Course!.Cover.Has[op] && book.PageOf(whose, op, visits) is int page && book.OpenOn(page) != 0)
            {
                members.Add(new Member(op, page, known.Contains(op) ? 0 : face));
            }
        }
    }

    /// <summary>The least that a day can cost, where a new face is shared among so many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Estimate(int day, double share)
    {
        double least = missPrice;
        foreach (ref readonly Member member in members.Items)
        {
            least = double.MinNative(least, book.Cost(member.Page, need, day) + (member.Fee * share));
        }

        return least;
    }

    /// <summary>Returns what the days cost, those that nobody can take at the price of missing them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Pick(ulong wanted)
    {
        days = wanted;
        foreach (ref Member member in members.Items)
        {
            member.IsIn = member.Fee == 0;
        }

        double total = Assign();
        while (BestToAdd() is >= 0 and int best)
        {
            members[best].IsIn = true;
            total = Assign();
        }

        for (int index = 0; index < members.Count; index++)
        {
            if (members[index] is { IsIn: true, Fee: > 0 })
            {
                total = TryWithout(index, total);
            }
        }

        return total;
    }

    /// <summary>Lets a member go, alone or for another, where that is cheaper.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TryWithout(int index, double total)
    {
        members[index].IsIn = false;
        double without = Assign();
        int other = BestToAdd();
        if (other >= 0 && other != index)
        {
            members[other].IsIn = true;
            without = Assign();
        }

        if (other != index && without < total)
        {
            return without;
        }

        members[Math.Max(0, other)].IsIn &= other < 0;
        members[index].IsIn = true;
        return Assign();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Assign()
    {
        foreach (int day in new Bits(days))
        {
            (costs[day], chosen[day]) = (missPrice, -1);
        }

        double total = 0;
        for (int index = 0; index < members.Count; index++)
        {
            ref Member member = ref members[index];
            total += member.IsIn ? member.Fee : 0;
            foreach (int day in new Bits(member.IsIn ? days & book.OpenOn(member.Page) : 0))
            {
                double cost = book.Cost(member.Page, need, day);
                (costs[day], chosen[day]) = cost < costs[day] ? (cost, index) : (costs[day], chosen[day]);
            }
        }

        foreach (int day in new Bits(days))
        {
            total += costs[day];
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestToAdd()
    {
        (int best, double most) = (-1, 0);
        for (int index = 0; index < members.Count; index++)
        {
            ref Member member = ref members[index];
            ulong open = member.IsIn ? 0 : days & book.OpenOn(member.Page);

            // Nobody is asked whose quotes could not pay for their face even if they were nothing.
            double hope = -member.Fee;
            foreach (int day in new Bits(open))
            {
                hope += costs[day];
            }

            foreach (int day in new Bits(hope > most ? open : 0))
            {
                if ((hope -= double.MinNative(costs[day], book.Cost(member.Page, need, day))) <= most)
                {
                    break;
                }
            }

            (best, most) = open != 0 && hope > most ? (index, hope) : (best, most);
        }

        return best;
    }

    private record struct Member(int Operator, int Page, double Fee)
    {
        public bool IsIn { get; set; }
    }
}

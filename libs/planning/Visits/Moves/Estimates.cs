using System.Numerics;
using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>Ranks a patient's weeks and operators by what each visit would cost alone, pricing each day once.</summary>
internal sealed class Estimates(Rota rota, GapFinder finder, VisitPlacer placer, Candidates candidates)
{
    private const double Unknown = double.NegativeInfinity;

    private readonly CareWeek week = rota.Care;
    private Pile operators = new();
    private Pattern[] patterns = [];
    private Range open;

    /// <summary>For each of a role's calls and each day, with the operator at hand.</summary>
    private double[] days = [];

    /// <summary>For each pattern, what the roles that are placed later will add.</summary>
    private double[] later = [];
    private double[] least = [];

    /// <param name="all">The patient's patterns.</param>
    /// <param name="only">The index of the one already chosen, or a negative number.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(Pattern[] all, int only)
    {
        (patterns, open) = (all, only < 0 ? ..all.Length : only..(only + 1));
        if (later.Length < all.Length)
        {
            (later, least) = (new double[all.Length], new double[all.Length]);
        }

        later.AsSpan(open).Clear();
    }

    /// <summary>Adds to each pattern what a role costs with its best operator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddBest(Role role)
    {
        least.AsSpan(open).Fill(double.PositiveInfinity);
        candidates.List(role, 0, week.Days, ref operators);
        foreach (int op in operators.Items)
        {
            Forget(role.Calls.Count);
            for (int index = open.Start.Value; index < open.End.Value; index++)
            {
                least[index] = Math.Min(least[index], CostOf(role, op, patterns[index], least[index]));
            }
        }

        for (int index = open.Start.Value; index < open.End.Value; index++)
        {
            later[index] += least[index];
        }
    }

    /// <summary>Offers each operator with each pattern; only the one given, unless that is nobody.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(Role role, int only, Cheapest choices)
    {
        operators.Count = 0;
        if (only == PatientTerms.Nobody)
        {
            candidates.List(role, 0, week.Days, ref operators);
        }
        else if (candidates.Allow(role, only))
        {
            operators.Add(only);
        }

        foreach (int op in operators.Items)
        {
            Forget(role.Calls.Count);
            for (int index = open.Start.Value; index < open.End.Value; index++)
            {
                double cost = later[index] < choices.Cutoff
                    ? later[index] + CostOf(role, op, patterns[index], choices.Cutoff - later[index])
                    : double.PositiveInfinity;
                if (cost < choices.Cutoff)
                {
                    choices.Add(new Choice(cost, 0, op, index));
                }
            }
        }
    }

    /// <summary>Offers each pattern, with every visit made by whoever suits it best.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OfferDays(Care care, Cheapest choices)
    {
        Forget(care.Calls.Length);
        for (int index = open.Start.Value; index < open.End.Value; index++)
        {
            double cost = 0;
            foreach (Call call in care.Calls)
            {
                int due = week.DaysOf(call, patterns[index]);
                for (int left = due; left != 0 && cost < choices.Cutoff; left &= left - 1)
                {
                    int day = BitOperations.TrailingZeroCount(left);
                    ref double known = ref days[(call.Need * week.Days) + day];
                    cost += known = known == Unknown ? WithAnyone(call, day) : known;
                }
            }

            if (cost < choices.Cutoff)
            {
                choices.Add(new Choice(cost, 0, PatientTerms.Nobody, index));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Forget(int calls)
    {
        days = days.Length < calls * week.Days ? new double[calls * week.Days] : days;
        days.AsSpan(0, calls * week.Days).Fill(Unknown);
    }

    /// <summary>Infinite once it reaches the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CostOf(Role role, int op, Pattern pattern, double limit)
    {
        double cost = 0;
        for (int index = 0; index < role.Calls.Count; index++)
        {
            Call call = role.Calls[index];
            int left = week.DaysOf(call, pattern);
            if ((left & ~rota.OpenDays[op]) != 0)
            {
                return double.PositiveInfinity;
            }

            for (; left != 0; left &= left - 1)
            {
                int day = BitOperations.TrailingZeroCount(left);
                ref double known = ref days[(index * week.Days) + day];
                if (known == Unknown)
                {
                    finder.Aim(week.VisitOf(call, day));
                    known = placer.Estimate(op, day);
                }

                if ((cost += known) >= limit)
                {
                    return double.PositiveInfinity;
                }
            }
        }

        return cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WithAnyone(Call call, int day)
    {
        double cost = double.PositiveInfinity;
        candidates.List(call.Role, day, week.Days, ref operators);
        finder.Aim(week.VisitOf(call, day));
        foreach (int op in operators.Items)
        {
            cost = Math.Min(cost, placer.Estimate(op, day));
        }

        return cost;
    }
}

using Hhc.Planning.Engine;

namespace Hhc.Planning.Thesis;

/// <summary>
/// The first stage's chromosome (4.2.2): each patient has a fixed place, and operators are swapped, slid and flipped
/// over the places. None of those changes the size of a caseload, so a further mutation moves one patient.
/// </summary>
internal sealed class AssignmentBreed(GenePool pool, EstimatedWeek plan) : IBreed
{
    public Gene[] Spawn(Rng rng) => Array.ConvertAll(pool.Patients, patient => pool.Draw(patient, rng));

    public bool Mutate(Gene[] child, Rng rng)
    {
        (int from, int to) = GenePool.Stretch(child, rng);
        bool hasDays = !plan.IsWeekly && pool.Week.Problem.Days.Count > 1;
        switch (rng.Below(hasDays ? 8 : 6))
        {
            case 0 or 1:
                return Swap(child, from, to, rng);
            case 2:
                return Slide(child, from, to, rng);
            case 3:
                return Flip(child, from, to, rng);
            case 4 or 5:
                ref Gene moved = ref child[rng.Below(child.Length)];
                return pool.Give(ref moved, pool.AnyOperator(moved.Patient, rng), rng);
            default:
                return pool.ChangeDays(child, rng);
        }
    }

    /// <summary>Only the days that differ from the chromosome judged last are estimated again.</summary>
    public Score Judge(Gene[] genes)
    {
        foreach (Gene gene in genes)
        {
            if (new Choice(gene.Operator, gene.Pattern) is var choice && plan[gene.Patient] != choice)
            {
                plan.Choose(gene.Patient, choice);
            }
        }

        plan.Commit();
        (double travel, double overtime, double highest) = (0, 0, 0);
        for (int op = 0; op < pool.Week.Operators.Length; op++)
        {
            EstimatedLoad load = plan.LoadOf(op);
            (travel, overtime) = (travel + load.Travel, overtime + load.Overtime);
            highest = Math.Max(highest, load.Utilization);
        }

        bool binds = pool.Week.Problem.Policy.Capacity == CapacityPolicy.Hard;
        return pool.Week.ScoreOf(binds ? (long)(overtime * Ticks.PerMinute) : 0, highest, travel * Ticks.PerMinute);
    }

    private bool Swap(Gene[] genes, int one, int other, Rng rng)
    {
        (int first, int second) = (genes[one].Operator, genes[other].Operator);
        return pool.Give(ref genes[one], second, rng) && pool.Give(ref genes[other], first, rng);
    }

    private bool Slide(Gene[] genes, int from, int to, Rng rng)
    {
        int first = genes[from].Operator;
        while (from < to && pool.Give(ref genes[from], genes[from + 1].Operator, rng))
        {
            from++;
        }

        return from == to && pool.Give(ref genes[to], first, rng);
    }

    private bool Flip(Gene[] genes, int from, int to, Rng rng)
    {
        while (from < to && Swap(genes, from, to, rng))
        {
            (from, to) = (from + 1, to - 1);
        }

        return from >= to;
    }
}

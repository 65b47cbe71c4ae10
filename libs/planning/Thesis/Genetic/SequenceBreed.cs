using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Thesis;

/// <summary>
/// The chromosome of model V (4.2.1) and, with one operator, of the second stage (4.2.3): each operator's patients in
/// the order of their visits, which every day follows. Genes stay sorted by operator, in place of separators.
/// </summary>
/// <param name="pool">The genes allowed.</param>
/// <param name="start">The first stage's genes; null to draw operators and days at random.</param>
/// <param name="moveDays">Whether patterns may change.</param>
internal sealed class SequenceBreed(GenePool pool, Gene[]? start, bool moveDays) : IBreed
{
    private readonly Model week = pool.Week;
    private readonly Day[] days = new Day[Model.Week];

    public Gene[] Spawn(Rng rng)
    {
        Gene[] genes = start is null ? Array.ConvertAll(pool.Patients, patient => pool.Draw(patient, rng)) : [.. start];
        rng.Shuffle(genes.AsSpan());
        return [.. genes.OrderBy(gene => gene.Operator)];
    }

    public bool Mutate(Gene[] child, Rng rng)
    {
        (int from, int to) = GenePool.Stretch(child, rng);
        return rng.Below(moveDays && week.Problem.Days.Count > 1 ? 5 : 3) switch
        {
            0 => Swap(child, from, to, rng),
            1 => Slide(child, rng),
            2 => Flip(child, from, to, rng),
            _ => pool.ChangeDays(child, rng),
        };
    }

    public Score Judge(Gene[] genes)
    {
        (double broken, double travel, double highest) = (0, 0, 0);
        for (int next = 0; next < genes.Length;)
        {
            OperatorTerms op = week.Operators[genes[next].Operator];
            Array.Fill(days, new Day { Last = Model.Nobody, Clock = op.Leaves });
            for (; next < genes.Length && genes[next].Operator == op.Index; next++)
            {
                foreach (int slot in genes[next].Pattern)
                {
                    Call(op, genes[next].Patient, slot);
                }
            }

            double workload = 0;
            for (int index = 0; index < days.Length; index++)
            {
                ref Day day = ref days[index];
                if (day.Last != Model.Nobody)
                {
                    Drive(ref day, op, op.Site, op.Pace[index] * op.ReturnSlowdown, 0);
                    double load = day.Service + Math.Max(day.Map, (day.Expected * op.MarginFactor) + day.Margin);
                    broken += day.Broken + Math.Max(0, load - op.Capacity) + Math.Max(0, day.Clock - op.Returns);
                    (travel, workload) = (travel + day.Expected, workload + day.Expected + day.Service);
                }
            }

            highest = Math.Max(highest, workload * op.UtilizationPerTick);
        }

        return week.ScoreOf((long)Math.Ceiling(broken), highest, travel);
    }

    public FrozenTour[] Decode(Gene[] genes)
    {
        List<int>[] tours = Array.ConvertAll(week.Shifts, _ => new List<int>());
        foreach (Gene gene in genes)
        {
            foreach (int slot in gene.Pattern)
            {
                tours[(gene.Operator * Model.Week) + Pattern.DayOf(slot)]
                    .Add(week.Patients[gene.Patient].Needs[Pattern.NeedOf(slot)].Number);
            }
        }

        return Array.ConvertAll(tours, needs => new FrozenTour([.. needs]));
    }

    private void Call(OperatorTerms op, int patient, int slot)
    {
        PatientTerms terms = week.Patients[patient];
        NeedTerms need = terms.Needs[Pattern.NeedOf(slot)];
        ref Day day = ref days[Pattern.DayOf(slot)];
        Drive(ref day, op, terms.Site, week.IsCorrected
            ? op.Pace[Pattern.DayOf(slot)] * terms.Slowdown
            : 1, need.Extra);
        day.Broken += Math.Max(0, day.Clock - need.Closes);
        day.Clock = Math.Max(day.Clock, need.Opens) + need.Service;
        (day.Last, day.Service, day.Margin) = (patient, day.Service + need.Service, day.Margin + need.Margin);
    }

    private void Drive(ref Day day, OperatorTerms op, in Travel.Site to, double factor, int extra)
    {
        Travel.Site here = day.Last == Model.Nobody ? op.Site : week.Patients[day.Last].Site;
        int map = Ticks.Duration(week.Map.Minutes(here, to));
        double expected = (map * factor) + extra;
        day.Broken += map >= Ticks.NoWay ? map : 0;
        (day.Map, day.Expected) = (day.Map + map, day.Expected + expected);
        day.Clock += Math.Max(map, expected);
    }

    private bool Swap(Gene[] genes, int one, int other, Rng rng)
    {
        (int first, int second) = (genes[one].Operator, genes[other].Operator);
        (genes[one], genes[other]) = (genes[other], genes[one]);
        return pool.Give(ref genes[one], first, rng) && pool.Give(ref genes[other], second, rng);
    }

    /// <summary>The separators in the stretch are flipped with it, so the tours between them stay whole.</summary>
    private bool Flip(Gene[] genes, int from, int to, Rng rng)
    {
        int ends = genes[from].Operator + genes[to].Operator;
        Array.Reverse(genes, from, to - from + 1);
        while (from <= to && pool.Give(ref genes[from], ends - genes[from].Operator, rng))
        {
            from++;
        }

        return from > to;
    }

    /// <summary>Moves one gene to any place with any operator, an idle one included.</summary>
    private bool Slide(Gene[] genes, Rng rng)
    {
        int from = rng.Below(genes.Length);
        Gene gene = genes[from];
        pool.Give(ref gene, pool.AnyOperator(gene.Patient, rng), rng);
        Array.Copy(genes, from + 1, genes, from, genes.Length - from - 1);
        (int before, int own) = (0, 0);
        foreach (Gene other in genes.AsSpan(..^1))
        {
            before += other.Operator < gene.Operator ? 1 : 0;
            own += other.Operator == gene.Operator ? 1 : 0;
        }

        int to = before + rng.Below(own + 1);
        Array.Copy(genes, to, genes, to + 1, genes.Length - to - 1);
        genes[to] = gene;
        return true;
    }

    /// <summary>A tour so far, in ticks.</summary>
    private record struct Day(
        int Last, double Clock, double Map, double Expected, double Service, double Margin, double Broken);
}

using Hhc.Planning.Engine;

namespace Hhc.Planning.Thesis;

/// <summary>The genes that a week's rules allow, and the changes that both encodings make to them.</summary>
internal sealed class GenePool
{
    private readonly Choices choices;

    public GenePool(Model week)
    {
        Week = week;
        choices = new Choices(week);
        Patients =
        [
            .. Enumerable.Range(0, week.Patients.Length)
                .Where(patient => week.Patients[patient].IsServable && choices.Operators(patient).Length > 0),
        ];
    }

    public Model Week { get; }

    /// <summary>Those who can be served.</summary>
    public int[] Patients { get; }

    /// <summary>Two places in a chromosome, the lower first.</summary>
    public static (int From, int To) Stretch(Gene[] genes, Rng rng)
    {
        (int first, int second) = (rng.Below(genes.Length), rng.Below(genes.Length));
        return (Math.Min(first, second), Math.Max(first, second));
    }

    public Gene Draw(int patient, Rng rng)
    {
        int op = AnyOperator(patient, rng);
        return new Gene(patient, op, choices.Draw(patient, op, rng).Pattern);
    }

    public int AnyOperator(int patient, Rng rng) =>
        choices.Operators(patient)[rng.Below(choices.Operators(patient).Length)];

    /// <summary>Hands a patient over, on the same days where the new operator works them.</summary>
    public bool Give(ref Gene gene, int op, Rng rng)
    {
        if (gene.Operator != op && !choices.Allows(gene.Patient, op))
        {
            return false;
        }

        bool works = gene.Pattern.FallsWithin(Week.Operators[op].DayBits);
        gene = new Gene(gene.Patient, op, works ? gene.Pattern : choices.Draw(gene.Patient, op, rng).Pattern);
        return true;
    }

    /// <summary>
    /// Swaps two patients' weeks. That never changes which weeks are in use, so else it draws one anew.
    /// </summary>
    public bool ChangeDays(Gene[] genes, Rng rng)
    {
        ref Gene one = ref genes[rng.Below(genes.Length)];
        ref Gene other = ref genes[rng.Below(genes.Length)];
        if (rng.Chance(0.5) && choices.Patterns(one.Patient, one.Operator).Contains(other.Pattern)
            && choices.Patterns(other.Patient, other.Operator).Contains(one.Pattern))
        {
            (one, other) = (one with { Pattern = other.Pattern }, other with { Pattern = one.Pattern });
        }
        else
        {
            one = one with { Pattern = choices.Draw(one.Patient, one.Operator, rng).Pattern };
        }

        return true;
    }
}

using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Thesis;

/// <summary>A patient with their operator and week.</summary>
internal readonly record struct Gene(int Patient, int Operator, Pattern Pattern);

/// <summary>One encoding of a decision as a chromosome.</summary>
internal interface IBreed
{
    /// <summary>A random chromosome of at least one gene.</summary>
    Gene[] Spawn(Rng rng);

    /// <summary>False where the change gives a patient an operator who may not come; the child is discarded.</summary>
    bool Mutate(Gene[] child, Rng rng);

    /// <summary>The loss is the ticks by which limits are broken.</summary>
    Score Judge(Gene[] genes);
}

/// <summary>
/// The thesis's single-parent genetic algorithm (4.2). Each generation is dealt into tournaments; a winner stays, and
/// its children replace the losers. Chromosomes that overfill a day are not discarded, as they are there, but lose to
/// any that overfills less: in a busy week, chance alone would never draw a first one that fits.
/// </summary>
internal sealed class Evolution(IBreed breed, Rng rng)
{
    private const int Population = 100;
    private const int Tournament = 5;
    private const int MostTries = 4;

    public long Generations { get; private set; }

    /// <summary>Told the share of the budget used, and the best score.</summary>
    public Action<double, Score>? OnProgress { get; init; }

    /// <summary>A step of the budget is a generation. It also ends after so many generations with no gain.</summary>
    public (Gene[] Genes, Score Score) Run(Stage stage, long patience)
    {
        var all = new (Gene[] Genes, Score Score)[Population];
        for (int index = 0; index < Population; index++)
        {
            bool late = index > 0 && stage.IsOver;
            Gene[] genes = late ? [.. all[0].Genes] : breed.Spawn(rng);
            all[index] = (genes, late ? all[0].Score : breed.Judge(genes));
        }

        Score record = Score.Worst;
        for (long idle = 0; Generations < stage.Budget.Steps && idle < patience && !stage.IsOver; Generations++)
        {
            rng.Shuffle(all.AsSpan());
            for (int first = 0; first < Population && !stage.IsOver; first += Tournament)
            {
                Breed(all.AsSpan(first, Tournament));
            }

            Score best = all[Fittest(all)].Score;
            (record, idle) = best.Beats(record) ? (best, 0) : (record, idle + 1);
            double timeUsed = TimeProvider.System.GetElapsedTime(stage.Budget.Began) / stage.Budget.Time ?? 0;
            OnProgress?.Invoke(Math.Clamp(timeUsed, (double)Generations / stage.Budget.Steps, 1), record);
        }

        return all[Fittest(all)];
    }

    private static int Fittest(ReadOnlySpan<(Gene[] Genes, Score Score)> group)
    {
        int best = 0;
        for (int index = 1; index < group.Length; index++)
        {
            best = group[index].Score.Beats(group[best].Score) ? index : best;
        }

        return best;
    }

    private void Breed(Span<(Gene[] Genes, Score Score)> group)
    {
        int winner = Fittest(group);

        // The parent goes last, so that a child who ties with it wins their next meeting and the population drifts.
        (group[^1], group[winner]) = (group[winner], group[^1]);
        (Gene[] parent, Score score) = group[^1];
        foreach (ref (Gene[] Genes, Score Score) child in group[..^1])
        {
            bool born = false;
            parent.CopyTo(child.Genes, 0);
            for (int tries = 0; tries < MostTries && !(born = breed.Mutate(child.Genes, rng)); tries++)
            {
                parent.CopyTo(child.Genes, 0);
            }

            child.Score = born ? breed.Judge(child.Genes) : score;
        }
    }
}

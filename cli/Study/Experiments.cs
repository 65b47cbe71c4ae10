using Hhc.Cli.Methods;
using Hhc.Planning;
using Hhc.Planning.Generation;
using static Hhc.Planning.PlanningModel;

namespace Hhc.Cli.Study;

/// <summary>The figures that a table shows in each cell.</summary>
internal enum Figures
{
    /// <summary>T, B and the objective.</summary>
    Tradeoff,

    /// <summary>T, B, overskilled visits and h.</summary>
    Skills,

    /// <summary>T, and its excess over the first column's.</summary>
    Excess,

    /// <summary>Visits left out.</summary>
    Coverage,
}

/// <summary>One way to plan each row of a table.</summary>
internal sealed record Method(string Name, Func<Trial, Trial> Of);

/// <summary>One table of the thesis, as the trials that fill it.</summary>
internal sealed record Experiment(string Id, string Title, Figures Figures, Trial[] Rows, params Method[] Methods)
{
    public IEnumerable<Trial> Trials => Rows.SelectMany(_ => Methods, (row, method) => method.Of(row));

    public string LabelOf(Trial row) => row.Gamma is { } gamma && Figures == Figures.Tradeoff
        ? $"{row.Instance}, γ {Trial.NameOf(gamma)}"
        : row.Instance;
}

/// <summary>The thesis's experiments.</summary>
/// <param name="quick">Keeps only the first instance of each set.</param>
/// <param name="thesisSolvers">
/// Solves two stages as the thesis does: genetically, and exactly for the average value.
/// </param>
internal sealed class Experiments(bool quick, bool thesisSolvers)
{
    public static readonly Method GeneticV = new("V genetic", row => row with { Solver = SolverKind.Genetic });
    public static readonly Method SearchV = new("V search", row => row);
    public static readonly Method Independent =
        new("Independent", row => row with { Skills = SkillPolicy.Independent });

    public static readonly Method IndependentAll =
        new("Independent, all patterns", row => Independent.Of(row) with { AllPatterns = true });

    private const double Infinity = double.PositiveInfinity;

    public Experiment[] All =>
    [
        new("4.2", "The genetic algorithm of model V against the search, on travel alone", Figures.Excess,
            Rows(["A.1", "A.2"], Infinity), SearchV, GeneticV),
        new("4.3", "Routing 15 stops", Figures.Excess,
            [.. Rows(["A.1"], Infinity).Select(row => row with { Stops = 15 })],
            new("Exact", row => row with { Solver = SolverKind.Exact }),
            new("Default", row => row with { Model = IV }),
            new("Genetic", row => row with { Model = I, Estimator = Estimator.Av, Solver = SolverKind.Genetic })),
        new("III.3", "Uniformization, group A.1", Figures.Tradeoff, Rows(["A.1"]), Unsorted, Kernel(I), GeneticV,
            SearchV),
        new("III.4", "Two stages against one, group A.2", Figures.Tradeoff, Rows(["A.2"]), Kernel(I), GeneticV,
            SearchV),
        new("III.5", "Estimators, group A.1", Figures.Tradeoff, Rows(["A.1"]), Av(I), Osav(I), Kernel(I)),
        new("III.6", "Estimators, group A.2", Figures.Tradeoff, Rows(["A.2"]), Av(I), Osav(I), Kernel(I)),
        new("III.7", "More history, group A.1", Figures.Tradeoff, Rows(["A.1"]), Kernel(I), LongHistory, GeneticV,
            SearchV),
        new("III.8", "More history, group A.2", Figures.Tradeoff, Rows(["A.2"]), Kernel(I), LongHistory, GeneticV,
            SearchV),
        new("III.9", "Six values of gamma, instance B.1.1", Figures.Tradeoff,
            Rows(["B.1.1"], 0, 0.00002, 0.0004, 0.008, 0.16667, Infinity),
            Osav(III), Kernel(III), Osav(IV), Kernel(IV), GeneticV, SearchV),
        new("III.10", "Model III against V, group B", Figures.Tradeoff, Rows(["B"], 0, Infinity),
            Osav(III), Kernel(III), GeneticV, SearchV),
        new("III.11", "Model IV against V, group B", Figures.Tradeoff, Rows(["B"], 0, Infinity),
            Osav(IV), Kernel(IV), GeneticV, SearchV),
        new("IV.2", "Balance in both stages, group C.1", Figures.Skills, Rows(["C.1"]), MinMax(III), MinMax(IV),
            SearchV),
        new("IV.3", "Balance, then travel, group C.1", Figures.Skills, Rows(["C.1"]), Av(II), Av(III), Av(IV), TravelV),
        new("IV.4", "Balance in both stages, groups C.2 and C.3", Figures.Skills, Rows(["C.2", "C.3"]), MinMax(IV),
            SearchV),
        new("IV.5", "Balance, then travel, groups C.2 and C.3", Figures.Skills, Rows(["C.2", "C.3"]), Av(IV), TravelV),
        new("skills", "Visits that model V leaves out under each skill policy", Figures.Coverage,
            Rows(["C.1", "C.2", "C.3"]),
            SearchV with { Name = "Hierarchical" }, Independent, IndependentAll),
    ];

    public static Method TravelV => new("V search", row => row with { Gamma = Infinity });

    public Method Unsorted => new("I kernel, unsorted", row => Kernel(I).Of(row) with { Uniformize = false });

    public Method LongHistory => new("I kernel, m 1000", row => Kernel(I).Of(row) with { History = 1000 });

    public Method Av(PlanningModel model) => TwoStages(model, Estimator.Av, "av");

    public Method Osav(PlanningModel model) => TwoStages(model, Estimator.Osav, "osav");

    public Method Kernel(PlanningModel model) => TwoStages(model, Estimator.Kernel, "kernel");

    public Method MinMax(PlanningModel model) =>
        Av(model) with { Of = row => Av(model).Of(row) with { SecondStage = SecondStage.Balance } };

    /// <summary>The sets' instances, once for each gamma where any is given.</summary>
    public Trial[] Rows(string[] sets, params double[] gammas) =>
    [
        .. from set in sets
           from instance in ThesisGroups.Named(set).Take(quick ? 1 : int.MaxValue)
           from gamma in gammas.Cast<double?>().DefaultIfEmpty()
           select new Trial(instance) { Gamma = gamma },
    ];

    private Method TwoStages(PlanningModel model, Estimator kind, string name) => new($"{model} {name}", row => row with
    {
        Model = model,
        Estimator = kind,
        Solver = !thesisSolvers ? SolverKind.Search : kind == Estimator.Av ? SolverKind.Exact : SolverKind.Genetic,
    });
}

using System.CommandLine;
using System.Text;
using Hhc.Cli.Commands;
using Hhc.Cli.Files;
using Hhc.Cli.History;
using Hhc.Cli.Study;
using Hhc.Cli.Terminal;
using Hhc.Planning;

namespace Hhc.Cli.Methods;

/// <summary><c>hhc tradeoff</c>.</summary>
internal sealed class TradeoffCommand : Command
{
    private const int DefaultPoints = 9;

    /// <summary>
    /// The sweep runs from the default gamma over this to the default times this, between its two ends.
    /// </summary>
    private const double Reach = 30;

    private readonly Argument<string> problemFile = Flags.Problem();

    private readonly Option<string[]> outFiles = new("--out", "-o")
    {
        HelpName = "FILE",
        Arity = ArgumentArity.OneOrMore,
        Description = "Where to write the curve; repeatable. .svg is the plot and .csv the figures.",
    };

    private readonly Option<int?> points = Flags.Number(
        "--points", "N", 2, 100, $"How many values of gamma, 0 and infinity among them (default {DefaultPoints}).");

    private readonly SearchFlags search;
    private readonly NowFlag now;
    private readonly PlanLearning learning;
    private readonly MethodFlags method;

    public TradeoffCommand()
        : base("tradeoff", "Plan once for each of several values of gamma, and plot balance against travel.")
    {
        Add(problemFile);
        Add(outFiles);
        Add(points);
        search = new SearchFlags(this);
        now = new NowFlag(this);
        learning = new PlanLearning(this);
        method = new MethodFlags(this);
        InputFlags.AddTo(this);
        SetAction(Run);
    }

    private static double[] Gammas(Problem problem, int count)
    {
        double usual = (problem with { Policy = new Policy() }).Gamma();
        IEnumerable<double> between = Enumerable.Range(0, count - 2)
            .Select(step => usual * Math.Pow(Reach, count == 3 ? 0 : (2.0 * step / (count - 3)) - 1))
            .Select(gamma => double.Parse($"{gamma:G3}", System.Globalization.CultureInfo.InvariantCulture));
        return [0, .. between, double.PositiveInfinity];
    }

    private static OutputFile Prepare(string path, string[] inputs) =>
        Path.GetExtension(path).ToLowerInvariant() is ".svg" or ".csv"
            ? OutputFile.Prepare(path, inputs)
            : throw new RefusalException($"cannot write {path}: the curve is a plot (.svg) or figures (.csv).");

    private static bool HasCosts(List<(double Gamma, PlanSummary Figures)> curve) =>
        curve.Exists(point => point.Figures.Cost > 0);

    private static string Csv(List<(double Gamma, PlanSummary Figures)> curve) =>
        $"gamma,travel,maxUtilization,imbalance,unassignedVisits{(HasCosts(curve) ? ",cost" : "")}\n"
        + string.Concat(curve.Select(point =>
            $"{Trial.NameOf(point.Gamma)},{point.Figures.ExpectedTravel:0.###},"
            + $"{point.Figures.ExpectedMaxUtilization:0.#####},"
            + $"{point.Figures.ExpectedImbalance:0.#####},{point.Figures.UnassignedVisits}"
            + (HasCosts(curve) ? $",{point.Figures.Cost:0.##}\n" : "\n")));

    private static string Svg(Problem problem, List<(double Gamma, PlanSummary Figures)> curve)
    {
        Series Of(string name, Func<PlanSummary, double> share, bool labelled) => new(name,
        [
            .. curve.Select(point => new Mark(
                point.Figures.ExpectedTravel, 100 * share(point.Figures), 0, labelled
                    ? $"γ {Trial.NameOf(point.Gamma)}"
                    : null)),
        ]);

        return new Plot($"Balance against travel: {problem.Name ?? "plan"}", "Travel, minutes", "Percent of capacity")
        {
            Series =
            [
                Of("Highest utilization", figures => figures.ExpectedMaxUtilization, true),
                Of("Highest minus lowest", figures => figures.ExpectedImbalance, false),
            ],
        }.ToSvg();
    }

    private int Run(ParseResult parsed)
    {
        if (PolicyFlags.SetsObjective(parsed))
        {
            throw new RefusalException("--objective does not go with tradeoff, which sets one for each point.");
        }

        string path = parsed.GetRequiredValue(problemFile);
        string[] paths = [.. (parsed.GetValue(outFiles) ?? []).Distinct()];
        PlanOptions options = search.Read(parsed);
        var inputs = new Inputs(parsed);
        string[] protectedInputs = [path, .. inputs.Paths, .. learning.Inputs(parsed)];
        Problem problem = null!;
        OutputFile[] outputs = [];
        RefusalException.Gather(
            () => outputs = [.. paths.Select(each => Prepare(each, protectedInputs))],
            () => problem = inputs.ReadProblem(path),
            () => options = learning.Read(inputs, options));
        (problem, options) = now.Apply(parsed, problem, options);
        (problem, options) = method.Apply(parsed, problem, options);

        using var interruption = new Interruption();
        double[] gammas = Gammas(problem, parsed.GetValue(points) ?? DefaultPoints);
        List<PlanSummary> plans = [];
        foreach (double gamma in gammas.TakeWhile((_, index) => index == 0
            || !interruption.Token.IsCancellationRequested))
        {
            Messages.Say($"Planning {plans.Count + 1} of {gammas.Length}, with gamma {Trial.NameOf(gamma)}.");
            Problem weighed = problem with { Policy = Trial.WithGamma(problem.Policy, gamma) };
            plans.Add(Planner.Solve(weighed, options, interruption.Token).Summary!);
        }

        // A plan found for one gamma may be the best known for another, and taking it keeps the curve monotone.
        // As in the objective, costs count beside travel, and at the end for balance they keep the usual weight.
        double Value(PlanSummary plan, double gamma) => !double.IsFinite(gamma)
            ? plan.ExpectedTravel + plan.Cost
            : plan.ExpectedMaxUtilization + (gamma * plan.ExpectedTravel)
                + ((gamma > 0 ? gamma : problem.Gamma()) * plan.Cost);
        PlanSummary Best(double gamma) => plans.MinBy(plan => (
            plan.UnassignedVisits,
            Value(plan, gamma),
            plan.ExpectedTravel,
            plan.ExpectedMaxUtilization))!;
        List<(double Gamma, PlanSummary Figures)> curve = [.. gammas.Take(plans.Count).Select(g => (g, Best(g)))];
        OutputFile.WriteAll([.. outputs.Zip(paths, (file, name) => (file, Encoding.UTF8.GetBytes(
            name.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? Csv(curve) : Svg(problem, curve))))]);

        Screen screen = Screen.Output();
        screen.Line(
            $"{"Gamma",10}{"Travel",10}{"Highest",10}{"Imbalance",11}{"Unassigned",12}"
            + (HasCosts(curve) ? $"{"Cost",10}" : ""),
            Screen.Strong);
        foreach ((double gamma, PlanSummary figures) in curve)
        {
            screen.Line($"{Trial.NameOf(gamma),10}{figures.ExpectedTravel,10:N1}"
                + $"{FigureList.Percent(figures.ExpectedMaxUtilization),10}"
                + $"{FigureList.Percent(figures.ExpectedImbalance),11}{figures.UnassignedVisits,12}"
                + (HasCosts(curve) ? $"{figures.Cost,10:N1}" : ""));
        }

        Messages.Say(paths.Length == 0 ? "To plot it, add --out curve.svg." : $"Wrote {string.Join(", ", paths)}.");
        return ExitCode.Done;
    }
}

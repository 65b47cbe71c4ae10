using System.CommandLine;
using Hhc.Cli.Commands;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Formats.History;
using Hhc.Planning;
using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Geography;
using Hhc.Planning.Thesis;

namespace Hhc.Cli.History;

/// <summary><c>hhc estimate</c>.</summary>
internal sealed class EstimateCommand : Command
{
    private readonly Argument<string> problemFile = Flags.Problem();
    private readonly Argument<string> toursFile =
        new("TOURS") { Description = "The tours to estimate, as JSON Lines." };
    private readonly HistoryFlags flags = new();

    private readonly Option<double?> confidence =
        HistoryFlags.Confidence("Also print atMostMinutes, which the tour stays within at this chance (hybrid only).");

    public EstimateCommand()
        : base("estimate", "Estimate the minutes of travel of tours whose order is not known.")
    {
        Add(problemFile);
        Add(toursFile);
        Add(flags.History);
        Add(flags.Estimator);
        Add(flags.NoUniformize);
        Add(confidence);
        InputFlags.AddTo(this);
        SetAction(Run);
    }

    private static Func<TourQuery, (double, double?)> Hybrid(
        Problem problem, TourHistory history, IReadOnlyList<CompletedTour> asked, double? chance)
    {
        HybridModel model = HybridModel.Fit(problem, history);
        Messages.Warn(model.Warnings);
        Messages.Warn(model.Strangers(problem, asked.Select(tour => tour.Operator), asked.SelectMany(t => t.Stops)));
        var estimator = model.For(problem);
        return query => chance is { } wanted && estimator.Estimate(query) is var estimate
            ? (estimate.Minutes, model.AtMost(estimate, wanted))
            : (estimator.Minutes(query), null);
    }

    private static KernelRegression Kernel(
        Problem problem, TourHistory history, IReadOnlyList<CompletedTour> asked, bool uniformize)
    {
        var evidence = new Evidence(new Atlas(problem), history);
        var kernel = new KernelRegression(evidence, uniformize);
        Messages.Warn(evidence.Warnings);
        string[] unlike = [.. asked.Where(t => !kernel.HasOwnTours(t.Operator, t.Stops.Count)).Select(t => t.Id)];
        if (unlike.Length > 0 && evidence.Tours.Count > 0)
        {
            Messages.Warn([$"No past tour has the operator and size of {Evidence.Some(unlike)}: others stand in."]);
        }

        return kernel;
    }

    private static void WarnOfUnplaced(Problem problem, IReadOnlyList<CompletedTour> asked)
    {
        var atlas = new Atlas(problem);
        string[] unplaced =
            [.. asked.Where(tour => atlas.Locate(tour.Stops).Any(call => !call.Spot.IsPlaced))
                .Select(tour => tour.Id)];
        if (unplaced.Length > 0)
        {
            Messages.Warn([$"A stop of {Evidence.Some(unplaced)} has no usable location, and the problem does not "
                + "list its patient: a typical leg stands in."]);
        }
    }

    private int Run(ParseResult parsed)
    {
        (Estimator kind, bool uniformize) = flags.ReadEstimator(parsed);
        if (kind != Estimator.Hybrid && parsed.GetValue(confidence) is not null)
        {
            throw new RefusalException($"--confidence needs hybrid: {kind.Name()} does not know its uncertainty.");
        }

        var inputs = new Inputs(parsed);
        Problem problem = null!;
        IReadOnlyList<CompletedTour> asked = [];
        TourHistory history = null!;
        RefusalException.Gather(
            () => problem = inputs.ReadProblem(parsed.GetRequiredValue(problemFile)),
            () => asked = inputs.ReadTours(parsed.GetRequiredValue(toursFile), completed: false),
            () => history = new TourHistory(flags.ReadTours(inputs) ?? []));
        WarnOfUnplaced(problem, asked);

        ITravelEstimator? plain = kind switch
        {
            Estimator.Hybrid => null,
            Estimator.Kernel => Kernel(problem, history, asked, uniformize),
            _ => TravelEstimators.Create(kind, problem, history),
        };
        Func<TourQuery, (double, double?)> estimate = plain is null
            ? Hybrid(problem, history, asked, parsed.GetValue(confidence))
            : query => (plain.Minutes(query), null);

        using var lines = new MemoryStream();
        foreach (CompletedTour tour in asked)
        {
            (double minutes, double? atMost) = estimate(TourQuery.Of(tour));
            TourLines.WriteEstimate(lines, tour.Id, minutes, atMost);
        }

        OutputFile.StandardOutput.Write(lines.ToArray());
        return ExitCode.Done;
    }
}

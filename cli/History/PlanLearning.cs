using System.CommandLine;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Planning;

namespace Hhc.Cli.History;

/// <summary>The part of <c>hhc plan</c> that concerns history and estimators.</summary>
internal sealed class PlanLearning
{
    private readonly HistoryFlags flags = new();

    private readonly Option<double?> confidence = HistoryFlags.Confidence(
        "The chance that a full day stays within capacity (default: 0.9, unless that leaves a patient unserved).");

    public PlanLearning(Command command)
    {
        command.Add(flags.History);
        command.Add(confidence);
        command.Add(flags.Estimator);
        command.Add(flags.NoUniformize);
    }

    public string[] Inputs(ParseResult parsed) => flags.Paths(parsed);

    public PlanOptions Read(Inputs inputs, PlanOptions options)
    {
        ParseResult parsed = inputs.Parsed;
        (Estimator kind, bool uniformize) = flags.ReadEstimator(parsed);
        IReadOnlyList<CompletedTour>? tours = flags.ReadTours(inputs);
        if (tours is null && parsed.GetValue(confidence) is not null)
        {
            Messages.Warn(["--confidence is ignored, since no --history is given."]);
        }

        if (tours is null && kind == Estimator.Kernel)
        {
            Messages.Warn(["No --history is given, so kernel estimates from the map alone."]);
        }

        return options with
        {
            History = tours,
            Confidence = parsed.GetValue(confidence),
            Estimator = kind,
            Uniformize = uniformize,
        };
    }
}

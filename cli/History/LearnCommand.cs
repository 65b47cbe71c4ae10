using System.CommandLine;
using Hhc.Cli.Commands;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Planning;
using Hhc.Planning.Estimation;

namespace Hhc.Cli.History;

/// <summary><c>hhc learn</c>.</summary>
internal sealed class LearnCommand : Command
{
    private readonly Argument<string> problemFile = Flags.Problem();
    private readonly HistoryFlags flags = new();

    public LearnCommand()
        : base("learn", "Report what a history teaches, and each estimator's error on its latest tours.")
    {
        flags.History.Required = true;
        Add(problemFile);
        Add(flags.History);
        Add(flags.NoUniformize);
        InputFlags.AddTo(this);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var inputs = new Inputs(parsed);
        Problem problem = null!;
        TourHistory history = null!;
        RefusalException.Gather(
            () => problem = inputs.ReadProblem(parsed.GetRequiredValue(problemFile)),
            () => history = new TourHistory(flags.ReadTours(inputs) ?? []));

        HybridModel model = HybridModel.Fit(problem, history);
        Messages.Warn(model.Warnings);
        var report = new LearningReport(Screen.Output(), problem);
        report.Show(Backtest.Compare(problem, history, !parsed.GetValue(flags.NoUniformize)));
        if (model.Tours > 0)
        {
            report.Show(model.Describe(problem), model.Tours);
        }

        return ExitCode.Done;
    }
}

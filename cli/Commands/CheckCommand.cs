using System.CommandLine;
using System.Text.Json;
using Hhc.Cli.Files;
using Hhc.Cli.History;
using Hhc.Cli.Terminal;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Checking;
using Hhc.Planning.Estimation;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Commands;

/// <summary><c>hhc check</c>.</summary>
internal sealed class CheckCommand : Command
{
    private readonly Argument<string> problemFile = Flags.Problem();
    private readonly Argument<string> planFile =
        new("PLAN") { Description = "The plan, as JSON or as a roster in CSV or XLSX; - reads standard input." };
    private readonly Option<bool> json = new("--json") { Description = "Give the verdict as JSON." };
    private readonly Option<string> standingFile = new("--standing")
    {
        HelpName = "PLAN",
        Description = "For the plan of a date: the standing week, which says what visits are due.",
    };

    private readonly Option<string> date =
        new("--date") { HelpName = "DATE", Description = "Judge a roster, or a hand-made plan, as that of this date." };

    private readonly HistoryFlags learning = new();

    public CheckCommand()
        : base("check", "Judge any plan: its figures and every rule that it breaks.")
    {
        Add(problemFile);
        Add(planFile);
        Add(json);
        Add(standingFile);
        Add(date);
        Add(learning.History);
        InputFlags.AddTo(this);
        SetAction(Run);
    }

    private static void Show(Screen screen, Problem problem, CheckResult result)
    {
        FigureList.Show(screen, problem, result.Figures);
        screen.Line();
        if (result.IsLawful)
        {
            screen.Line("The plan breaks no rule.", Screen.Good);
            return;
        }

        screen.Line(Wording.Count(result.BrokenRules.Count, "broken rule"), Screen.Bad);
        foreach (BrokenRule rule in result.BrokenRules)
        {
            screen.Line($"  {rule}");
        }
    }

    private static void WriteVerdict(Utf8JsonWriter writer, CheckResult result)
    {
        writer.WriteStartObject();
        writer.WriteString("format", "hhc.check/1");
        writer.WriteBoolean("lawful", result.IsLawful);
        writer.WritePropertyName("summary");
        SummaryJson.Write(writer, result.Figures);
        writer.WriteRows("brokenRules", result.BrokenRules, (line, rule) =>
        {
            line.WriteStartObject();
            line.WriteString("rule", rule.Rule);
            line.WriteOptional("operator", rule.Operator);
            line.WriteOptional("day", rule.Day?.ToString());
            line.WriteDate("date", rule.Date);
            line.WriteOptional("patient", rule.Patient);
            line.WriteString("message", rule.Message);
            line.WriteEndObject();
        });
        writer.WriteEndObject();
    }

    private static Plan OnDate(Plan plan, string? text) =>
        text is null || CoverCommand.ParseDate(text) is var day && plan.Cover?.Date == day ? plan
        : plan.Cover is null ? plan with { Cover = new Cover { Date = CoverCommand.ParseDate(text) } }
        : throw new RefusalException($"--date is {text}, but the plan is that of {plan.Cover.Date:O}.");

    private static CheckResult Judge(Problem problem, Plan plan, Plan? standing, TravelCorrection? correction)
    {
        if (problem.Horizon is not null && (plan.Cover is not null || standing is not null))
        {
            throw new RefusalException("--date, --standing and the plan of one date go with a standing week. A dated "
                + "problem's plan is judged whole.");
        }

        if (plan.Cover is null)
        {
            return standing is null
                ? PlanChecker.Check(problem, plan, correction)
                : throw new RefusalException("--standing goes with the plan of a date. Say which, with --date.");
        }

        Messages.Warn(standing is null ? ["Without --standing, a visit that is due and lacking goes unseen."] : []);
        Messages.Warn(correction is null ? [] : ["The plan of a date is judged on the map, without history."]);
        return CoverCheck.Run(problem, plan, standing);
    }

    private int Run(ParseResult parsed)
    {
        Problem problem = null!;
        var inputs = new Inputs(parsed);
        Func<TravelCorrection?, Plan> plan = null!;
        IReadOnlyList<CompletedTour>? tours = null;
        Plan? standing = null;
        RefusalException.Gather(
            () => problem = inputs.ReadProblem(parsed.GetRequiredValue(problemFile)),
            () => plan = inputs.ReadPlan(parsed.GetRequiredValue(planFile)),
            () => standing = parsed.GetValue(standingFile) is { } path ? inputs.ReadStanding(path) : null,
            () => tours = learning.ReadTours(inputs));
        Messages.Warn(ProblemWarnings.Find(problem));

        HybridModel model = tours is null ? HybridModel.Empty : HybridModel.Fit(problem, new TourHistory(tours));
        Messages.Warn(model.Warnings);

        TravelCorrection? correction = model.CorrectionFor(problem);
        CheckResult result = Judge(problem, OnDate(plan(correction), parsed.GetValue(date)), standing, correction);
        if (parsed.GetValue(json))
        {
            OutputFile.StandardOutput.Write(JsonOutput.ToBytes(writer => WriteVerdict(writer, result)));
        }
        else
        {
            Show(Screen.Output(), problem, result);
        }

        return result.IsLawful ? ExitCode.Done : ExitCode.BrokenRules;
    }
}

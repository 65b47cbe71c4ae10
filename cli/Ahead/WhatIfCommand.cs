using System.CommandLine;
using Hhc.Cli.Commands;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Exchange.Roads;
using Hhc.Formats.Json;
using Hhc.Infra.Districts;
using Hhc.Planning;
using Hhc.Planning.Ahead;
using Hhc.Planning.Validation;
using static Hhc.Cli.Ahead.AheadParts;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Ahead;

/// <summary><c>hhc what-if</c>.</summary>
internal sealed class WhatIfCommand : Command
{
    private readonly Argument<string> problemFile = Flags.Problem();

    private readonly Argument<string> scenarioFile = new("SCENARIO")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "JSON with other operators, patients, absences or policy. The options add to it.",
    };

    private readonly Option<string[]> without = Staff("--without", "This operator leaves; repeatable.");
    private readonly Option<string[]> another = Staff("--another", "Hire someone like this operator; repeatable.");
    private readonly Option<double?> growth = GrowthFlag.Make("So many more patients come, such as 0.1 or 10%.");

    private readonly Option<bool> reassign =
        new("--reassign") { Description = "Let patients change operator, today and in the scenario." };

    private readonly Option<string> keepFile =
        new("--keep") { HelpName = "PLAN", Description = "Today's plan (default: one is made first)." };

    private readonly Option<bool> json = new("--json") { Description = "Write the comparison as JSON." };

    private readonly SearchFlags search;
    private readonly NowFlag now;

    public WhatIfCommand()
        : base("what-if", "Compare today with a leaver, a hire, more patients or another rule.")
    {
        Add(problemFile);
        Add(scenarioFile);
        Array.ForEach<Option>([without, another, growth, reassign, keepFile, json], Add);
        now = new NowFlag(this);
        InputFlags.AddTo(this);
        search = new SearchFlags(this);
        SetAction(Run);
    }

    private static Option<string[]> Staff(string name, string description) =>
        new(name) { HelpName = "ID", Arity = ArgumentArity.OneOrMore, Description = description };

    private static void Show(Screen screen, Comparison both)
    {
        string[] Row(string label, Func<Outcome, double> figure, Func<double, string> word)
        {
            (double today, double then) = (figure(both.Today), figure(both.Scenario));
            string change = word(Math.Abs(then - today));
            return [label, word(today), word(then), change == word(0) ? "" : (then > today ? "+" : "-") + change];
        }

        screen.ShowTable(
            ["", "Today", "What if", "Change"],
            [
                Row("Patients", side => side.Patients, Number),
                Row("Operators", side => side.Operators, Number),
                Row("Visits made", side => side.Summary.Visits, Number),
                Row("Visits missed", side => side.Missed.Sum(missed => missed.Visits), Number),
                Row("Travel", side => side.Summary.Travel, Hours),
                Row("Highest utilization", side => side.Summary.MaxUtilization, FigureList.Percent),
                Row("Overtime", side => side.Summary.Overtime, Hours),
                Row("Lateness", side => side.Summary.Lateness, Hours),
            ]);
        screen.Line($"{Count(both.Reassigned, "patient")} would change operator.");
        screen.Line();
        screen.Line("Care that is due and its travel, against capacity:");
        screen.ShowTable(
            ["Week", "Level", "Today", "What if"],
            both.Cells().Select(cell => new[]
            {
                cell.Today.Week is { } monday ? $"{monday:O}" : "Every week",
                $"{cell.Today.Level}",
                Against(cell.Today),
                Against(cell.Scenario),
            }));
        screen.ShowLacks("Missed in the scenario", both.Scenario.Missed);

        static string Against(Load load) => $"{Hours(load.Care + load.Travel)} of {Hours(load.Capacity)}";
    }

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(problemFile);
        var inputs = new Inputs(parsed);
        Problem today = inputs.ReadProblem(path);
        Scenario scenario = ReadScenario(parsed, today);
        PlanOptions options = search.Read(parsed) with
        {
            Keep = parsed.GetValue(keepFile) is { } kept ? inputs.ReadStanding(kept) : null,
        };
        (today, options) = now.Apply(parsed, today, options);
        DateOnly? date = options.Now is { } time ? DateOnly.FromDateTime(time) : null;
        Problem changed = scenario.ApplyTo(today, date, options.Seed);
        changed = changed with { Travel = RoadPlaces.SourceOf(changed) ?? changed.Travel };
        if (ProblemValidator.Validate(changed) is [_, ..] faults)
        {
            throw new RefusalException([.. faults.Select(fault => $"hhc: in the scenario, {fault}")]);
        }

        changed = inputs.OnRoads(changed, path);
        Comparison both = Interruptible(cancel => Comparison.Of(
            today,
            changed,
            scenario.Reassign,
            options with { Keep = options.Keep ?? new Trials(options, cancel).Afresh(today) },
            _ => null,
            cancel));
        if (parsed.GetValue(json))
        {
            OutputFile.StandardOutput.Write([.. Payload.BytesOf(both), (byte)'\n']);
        }
        else
        {
            Show(Screen.Output(), both);
        }

        return ExitCode.Done;
    }

    private Scenario ReadScenario(ParseResult parsed, Problem today)
    {
        string[] Known(Option<string[]> option) => Array.ConvertAll(parsed.GetValue(option) ?? [], id =>
            ScenarioJson.Unknown(id, today) is { } fault ? throw new RefusalException($"{option.Name}: {fault}") : id);

        (string[] leavers, string[] models, double? more) = (Known(without), Known(another), parsed.GetValue(growth));
        Scenario scenario = parsed.GetValue(scenarioFile) is { } path
            ? InputFile.Parse(path, () => JsonInput.Read(
                InputFile.ReadBytes(path), root => root.Object(fields => ScenarioJson.Read(fields, today))))
            : leavers.Length + models.Length > 0 || more is not null ? new Scenario()
            : throw new RefusalException("say what changes: a SCENARIO file, --without, --another or --growth.");
        return scenario with
        {
            Without = [.. scenario.Without, .. leavers],
            Another = [.. scenario.Another, .. models],
            Growth = more ?? scenario.Growth,
            Reassign = scenario.Reassign || parsed.GetValue(reassign),
        };
    }
}

using System.CommandLine;
using System.Globalization;
using Hhc.Cli.Commands;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Files;

/// <summary>The options that override a policy's rules, for which a CSV file has no place.</summary>
internal static class PolicyFlags
{
    private static readonly Option<Objective?> Objective = Flags.Choice<Objective>(
        "--objective", "What a good plan is (default tradeoff; on dates, fair). With fair, work is shared evenly.");

    private static readonly Option<ServePolicy?> Serve = Flags.Choice<ServePolicy>(
        "--serve", "What is kept or dropped as one, where not all can be made (default patient; on dates, visit).");

    private static readonly Option<Continuity?> Continuity = Flags.Choice<Continuity>(
        "--continuity", "One operator for each patient (the default), for each need, any for any visit, or a team.");

    private static readonly Option<int?> MaxOperators =
        Flags.Number("--max-operators", "N", 1, Limits.Operators, "The most operators whom a patient sees in a week.");

    private static readonly Option<WindowPolicy?> Windows =
        Flags.Choice<WindowPolicy>("--windows", "Whether visits may start late, at a cost (default hard).");

    private static readonly Option<double?> Steady = Flags.Number(
        "--steady", "MINUTES", 0, Limits.ClockMinutes, "The most minutes between a need's earliest and latest start.");

    private static readonly Option<string[]> Costs = new("--cost")
    {
        HelpName = "NAME=VALUE",
        Arity = ArgumentArity.OneOrMore,
        Description = "A cost in minutes of travel; repeatable: lateness, maxLateness, overtime, unpreferred, "
            + "waiting, newFace, newDay, or levels=0,0.05,0.1.",
    };

    public static Option[] All => [Objective, Serve, Continuity, MaxOperators, Windows, Steady, Costs];

    public static bool SetsObjective(ParseResult parsed) => parsed.GetValue(Objective) is not null;

    public static Policy Apply(ParseResult parsed, Policy policy) =>
        Rules(parsed, policy).Stating(parsed.GetValue(Objective), parsed.GetValue(Serve));

    private static Policy Rules(ParseResult parsed, Policy policy) => policy with
    {
        Steady = parsed.GetValue(Steady) ?? policy.Steady,
        Continuity = parsed.GetValue(Continuity) ?? policy.Continuity,
        MaxOperators = parsed.GetValue(MaxOperators) ?? policy.MaxOperators,
        Windows = parsed.GetValue(Windows) ?? policy.Windows,
        Costs = (parsed.GetValue(Costs) ?? []).Aggregate(policy.Costs, With),
    };

    private static Costs With(Costs costs, string setting)
    {
        string[] parts = setting.Split('=', 2, StringSplitOptions.TrimEntries);
        double[] values = [.. parts[^1].Split(',').Select(
            text => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double n) ? n : -1)];
        return (parts[0].ToUpperInvariant(), values.All(cost => cost is >= 0 and <= Limits.Cost) ? values : []) switch
        {
            ("LATENESS", [var cost]) => costs with { Lateness = cost },
            ("MAXLATENESS", [var cost]) => costs with { MaxLateness = cost },
            ("OVERTIME", [var cost]) => costs with { Overtime = cost },
            ("UNPREFERRED", [var cost]) => costs with { Unpreferred = cost },
            ("WAITING", [var cost]) => costs with { Waiting = cost },
            ("NEWFACE", [var cost]) => costs with { NewFace = cost },
            ("NEWDAY", [var cost]) => costs with { NewDay = cost },
            ("LEVELS", [_, ..]) => costs with { Levels = values },
            _ => throw new RefusalException("--cost takes lateness, maxLateness, overtime, unpreferred, waiting, "
                + $"newFace, newDay or levels, and a number from 0 to {Wording.Number(Limits.Cost)}, as in "
                + $"overtime=1.5, not {Wording.Quote(setting)}."),
        };
    }
}

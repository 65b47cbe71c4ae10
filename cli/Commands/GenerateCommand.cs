using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Hhc.Cli.Files;
using Hhc.Cli.History;
using Hhc.Cli.Study;
using Hhc.Cli.Terminal;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Absences;
using Hhc.Planning.Generation;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Commands;

/// <summary><c>hhc generate</c>.</summary>
internal sealed class GenerateCommand : Command
{
    private const int UsualWeeks = 4;

    private static readonly WeekRecipe Defaults = new();

    private readonly Option<int?> patients =
        Flags.Number("--patients", "N", 0, Limits.Patients, $"How many patients (default {Defaults.Patients}).");

    private readonly Option<int?> operators =
        Flags.Number("--operators", "N", 0, Limits.Operators, "How many operators (default: enough, and busy).");

    private readonly Option<int?> days =
        Flags.Number("--days", "N", 1, 7, $"How many days, from Monday on (default {Defaults.Days}).");

    private readonly Option<int?> towns =
        Flags.Number("--towns", "N", 1, 200, "How many towns (default: grows with the patients).");

    private readonly Option<Location> center = new("--center")
    {
        HelpName = "LAT,LON",
        Description = "Where the office is.",
        CustomParser = ParseCenter,
    };

    private readonly Option<bool> rules = new("--rules")
    {
        Description = "Use every rule of real home care: several visits a day, two carers, breaks and the rest.",
    };

    private readonly Option<int?> weeks = Flags.Number(
        "--weeks", "N", 1, Limits.HorizonDays / 7, "Make it dated: so many weeks, with turnover, rotas and leave.");

    private readonly Option<string> starts = new("--starts")
    {
        HelpName = "DATE",
        Description = $"The first date of a dated problem (default {Defaults.Starts:O}). Alone, it makes four weeks.",
    };

    private readonly Option<int?> seed = Flags.Seed();

    private readonly Option<string> outFile = new("--out", "-o")
    {
        HelpName = "FILE",
        Description = "The .json file to write (default: standard output).",
    };

    private readonly GeneratedHistory history;
    private readonly GroupFlag group;

    public GenerateCommand()
        : base("generate", "Write a synthetic problem that looks like a real agency's, and a history for it.")
    {
        Add(patients);
        Add(operators);
        Add(days);
        Add(towns);
        Add(center);
        Add(rules);
        Add(weeks);
        Add(starts);
        group = new GroupFlag(this, patients, operators, days, towns, center, rules, weeks, starts);
        Add(seed);
        Add(outFile);
        history = new GeneratedHistory(this);
        SetAction(Run);
    }

    private static Location? ParseCenter(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        if (text.Split(',') is [var north, var east]
            && double.TryParse(north, CultureInfo.InvariantCulture, out double lat) && Math.Abs(lat) <= 85
            && double.TryParse(east, CultureInfo.InvariantCulture, out double lon) && Math.Abs(lon) <= 180)
        {
            return Location.At(lat, lon);
        }

        result.AddError($"--center takes a latitude and a longitude, such as 45.46,9.19, not {Wording.Quote(text)}.");
        return null;
    }

    private static DateOnly ParseStarts(string text) => Dates.Parse(text)
        ?? throw new RefusalException($"--starts takes a date such as 2027-03-01, not {Wording.Quote(text)}.");

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetValue(outFile) ?? OutputFile.Dash;
        if (path != OutputFile.Dash && !path.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            throw new RefusalException($"cannot write {path}: a problem is JSON, so its name must end in .json.");
        }

        OutputFile output = OutputFile.Prepare(path, []);
        Problem? shaped = group.Make(parsed, parsed.GetValue(seed) ?? Defaults.Seed);
        Problem problem = shaped ?? WeekGenerator.Generate(new WeekRecipe
        {
            Patients = parsed.GetValue(patients) ?? Defaults.Patients,
            Operators = parsed.GetValue(operators),
            Days = parsed.GetValue(days) ?? Defaults.Days,
            Towns = parsed.GetValue(towns),
            Center = parsed.GetValue(center) ?? Defaults.Center,
            Rules = parsed.GetValue(rules),
            Weeks = parsed.GetValue(weeks) ?? (parsed.GetValue(starts) is null ? null : UsualWeeks),
            Starts = parsed.GetValue(starts) is { } first ? ParseStarts(first) : Defaults.Starts,
            Seed = parsed.GetValue(seed) ?? Defaults.Seed,
        });
        ProblemValidator.Require(problem);
        (OutputFile File, byte[] Bytes)[] tours =
            history.Make(parsed, problem, parsed.GetValue(seed) ?? Defaults.Seed, output);
        OutputFile.WriteAll([(output, ProblemJson.ToBytes(problem)), .. tours]);
        Messages.Say(tours.Select(written => $"Wrote {written.File.Name}: simulated tours."));
        if (!output.IsStandardOutput)
        {
            string span = problem.Horizon is { } dates
                ? $"synthetic care from {dates.First:O} to {dates.Last:O} for"
                : "a synthetic week of";
            Messages.Say($"Wrote {path}: {span} {Wording.Count(problem.Patients.Count, "patient")} "
                + $"and {Wording.Count(problem.Operators.Count, "operator")}.");
        }

        return ExitCode.Done;
    }
}

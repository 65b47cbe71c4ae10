using System.CommandLine;
using System.Text;
using Hhc.Cli.Commands;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Ahead;
using Hhc.Planning.Validation;
using Hhc.Views;
using static Hhc.Cli.Ahead.AheadParts;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Ahead;

/// <summary><c>hhc split</c>.</summary>
internal sealed class SplitCommand : Command
{
    private const int MostDistricts = 100;

    private readonly Argument<string> problemFile = Flags.Problem();

    private readonly Option<int?> districts = Flags.Number("--districts", "N", 2, MostDistricts, "How many to draw.");

    private readonly Option<string> folder = new("--out", "-o")
    {
        HelpName = "FOLDER",
        Description = "Where to write a problem and a plan for each district, and a map.",
        Required = true,
    };

    private readonly Option<string> keepFile = new("--keep")
    {
        HelpName = "PLAN",
        Description = "The present plan. Its caseloads stay together, but for patients who lie far off.",
    };

    private readonly SearchFlags search;
    private readonly NowFlag now;

    public SplitCommand()
        : base("split", "Draw compact districts with like shares of the work and the skills.")
    {
        districts.Required = true;
        Add(problemFile);
        Array.ForEach<Option>([districts, folder, keepFile], Add);
        now = new NowFlag(this);
        InputFlags.AddTo(this);
        search = new SearchFlags(this);
        SetAction((parsed, _) => RunAsync(parsed));
    }

    /// <summary>The problems, the plans and then the map.</summary>
    private static OutputFile[] Prepare(string path, int count, string[] inputs)
    {
        string Problem(int number) => Path.Combine(path, $"district-{number}.json");
        if (File.Exists(Problem(count + 1)))
        {
            throw new RefusalException($"{path} holds a split into more districts, whose last files would stay "
                + "beside the new ones. Choose another folder.");
        }

        try
        {
            Directory.CreateDirectory(Path.Combine(path, "plans"));
        }
        catch (Exception error) when (FileTrouble.Explain(error, path) is { } cause)
        {
            throw new RefusalException($"cannot write {path}: {(File.Exists(path) ? "it is not a folder." : cause)}");
        }

        int[] numbers = [.. Enumerable.Range(1, count)];
        return
        [
            .. numbers.Select(Problem)
                .Concat(numbers.Select(one => Path.Combine(path, "plans", $"district-{one}.json")))
                .Append(Path.Combine(path, "map.html")).Select(file => OutputFile.Prepare(file, inputs)),
        ];
    }

    private static void Show(Screen screen, Problem problem, Split split, Plan? keep)
    {
        screen.ShowTable(
            ["District", "Patients", "Operators", "By level", "Work", "Of capacity", "Travel", "Missed"],
            split.Regions.Select((region, index) => new[]
            {
                $"district-{index + 1}",
                Number(region.Problem.Patients.Count),
                Number(region.Problem.Operators.Count),
                string.Join(" + ", problem.Operators.Select(op => op.Skill).Distinct().Order()
                    .Select(level => region.Problem.Operators.Count(op => op.Skill == level))),
                Hours(region.Work),
                FigureList.Percent(region.Utilization),
                Hours(region.Plan.Summary!.Travel),
                Number(region.Missed),
            }));
        double whole = split.Whole.Summary!.Travel;
        screen.Line($"Travel: {Hours(split.Travel)}, against {Hours(whole)} as one district"
            + (whole > 0 ? $" ({(split.Travel / whole) - 1:+0.0%;-0.0%})." : "."));
        screen.Line($"Missed visits: {Number(split.Missed)}, against "
            + $"{Number(Trials.MissedIn(problem, split.Whole))} as one district.");
        if (keep is not null)
        {
            screen.Line($"{Count(split.Parted(keep), "patient")} parted from an operator of the kept plan.");
        }

        screen.ShowLacks(
            "Missed", [.. split.Regions.SelectMany(one => Trials.LacksOf(one.Problem, one.Plan)).Select(Shortfall.Of)]);
    }

    private async Task<int> RunAsync(ParseResult parsed)
    {
        (string path, string target) = (parsed.GetRequiredValue(problemFile), parsed.GetRequiredValue(folder));
        (int count, string? keepPath) = (parsed.GetValue(districts)!.Value, parsed.GetValue(keepFile));
        var inputs = new Inputs(parsed);
        Problem given = inputs.ReadProblem(path);
        if (count > Split.Most(given))
        {
            throw new RefusalException($"--districts: each needs a patient and an operator, and those who are pinned "
                + $"to one patient stay together, so {InputFile.NameOf(path)} makes {Split.Most(given)} at most.");
        }

        PlanOptions options =
            search.Read(parsed) with { Keep = keepPath is null ? null : inputs.ReadStanding(keepPath) };
        (Problem problem, options) = now.Apply(parsed, given, options);
        options = options with { Now = keepPath is null ? null : options.Now };
        OutputFile[] files = Prepare(target, count, [path, keepPath ?? path, .. inputs.Paths]);
        Messages.Warn(ProblemWarnings.Find(problem));
        Split split = Interruptible(cancel => Split.Of(problem, count, options, cancel));

        byte[][] contents =
        [
            .. split.Regions.Select(region => ProblemJson.ToBytes(region.Problem with { Horizon = given.Horizon })),
            .. split.Regions.Select(region => PlanJson.ToBytes(region.Plan)),
            Encoding.UTF8.GetBytes(await HtmlReport.RenderAsync(problem, split)),
        ];
        OutputFile.WriteAll([.. files.Zip(contents)]);
        Show(Screen.Output(), problem, split, options.Keep);
        Messages.Say($"Wrote {Count(count, "problem")}, their plans and map.html to {target}.");
        return ExitCode.Done;
    }
}

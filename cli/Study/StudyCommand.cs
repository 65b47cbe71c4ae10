using System.CommandLine;
using System.Text;
using Hhc.Cli.Commands;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Study;

/// <summary><c>hhc study</c>.</summary>
internal sealed class StudyCommand : Command
{
    private const double QuickEffort = 0.3;

    private const string Key = """
        The instances are synthetic, in the shapes of the thesis's groups. T is all travel, B the highest utilization
        minus the lowest, h the highest, Obj the objective and NOvSk the overskilled visits. ± is the 95% interval of a
        mean. † counts patients placed anew because a stage's choices did not hold on the road, and ‡ visits
        left out.
        """;

    private readonly Option<string> folder = new("--out", "-o")
    {
        HelpName = "FOLDER",
        Description = "Where to write study.md, and a .csv and an .svg for each table (default: study).",
    };

    private readonly Option<bool> quick = new("--quick")
    {
        Description = "One instance of each set, two replications and short searches.",
    };

    private readonly Option<string[]> tables = new("--table")
    {
        HelpName = "ID",
        Arity = ArgumentArity.OneOrMore,
        Description = "Only this table, such as III.5; repeatable.",
    };

    private readonly Option<bool> thesisSolvers = new("--thesis-solvers")
    {
        Description =
            "Solve two stages genetically, and exactly for av, as the thesis does. Much slower than the search.",
    };

    private readonly Option<double?> effort =
        Flags.Number("--effort", "FACTOR", 0.01, 1000, "Multiplies every budget (default 1).");
    private readonly Option<int?> seed = Flags.Seed();

    private readonly Option<int?> threads =
        Flags.Number("--threads", "N", 1, 1024, "How many instances to run at once (default: one for each core).");

    public StudyCommand()
        : base("study", "Rerun the thesis's experiments on synthetic instances, and write tables and plots.")
    {
        foreach (Option option in (Option[])[folder, quick, tables, thesisSolvers, effort, seed, threads])
        {
            Add(option);
        }

        SetAction(Run);
    }

    private static OutputFile Prepare(string folder, string name)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception trouble) when (trouble is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new RefusalException($"cannot make the folder {Wording.Quote(folder)}: {trouble.Message}");
        }

        return OutputFile.Prepare(Path.Combine(folder, name), []);
    }

    private static Dictionary<Trial, Sample> Watch(Laboratory laboratory, Trial[] trials, int threads)
    {
        int all = trials.Sum(laboratory.RunsOf);
        (int made, var gate) = (0, new Lock());
        Messages.Say($"Making {Wording.Count(all, "plan")}.");
        return laboratory.Run(trials, threads, trial =>
        {
            lock (gate)
            {
                int before = made;
                made += laboratory.RunsOf(trial);
                if (made * 20 / all > before * 20 / all)
                {
                    Messages.Say($"{made * 100 / all,3}%  {made} of {all} plans, at {trial.Instance}");
                }
            }
        });
    }

    private int Run(ParseResult parsed)
    {
        bool isQuick = parsed.GetValue(quick);
        var study = new Experiments(isQuick, parsed.GetValue(thesisSolvers));
        string[] ids = [KernelAccuracy.Id, .. study.All.Select(table => table.Id)];
        string[] asked = parsed.GetValue(tables) is { Length: > 0 } some ? some : ids;
        if (asked.Except(ids, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new RefusalException(
                $"there is no table {Wording.Quote(unknown)}. The tables are {string.Join(", ", ids)}.");
        }

        bool IsAsked(string id) => asked.Contains(id, StringComparer.OrdinalIgnoreCase);
        string path = parsed.GetValue(folder) ?? "study";
        Dictionary<string, OutputFile> files = ids.Where(IsAsked)
            .SelectMany(id => new[] { $"table-{id}.csv", $"table-{id}.svg" }).Append("study.md")
            .ToDictionary(name => name, name => Prepare(path, name));

        var laboratory = new Laboratory(
            parsed.GetValue(seed) ?? 1, (parsed.GetValue(effort) ?? 1) * (isQuick ? QuickEffort : 1), isQuick ? 2 : 5);
        Experiment[] experiments = [.. study.All.Where(table => IsAsked(table.Id))];
        Trial[] trials = [.. experiments.SelectMany(table => table.Trials).Distinct()];
        Dictionary<Trial, Sample> samples =
            Watch(laboratory, trials, parsed.GetValue(threads) ?? Environment.ProcessorCount);
        List<Section> sections = [.. experiments.Select(table => Section.Of(table, samples))];
        if (IsAsked(KernelAccuracy.Id))
        {
            Messages.Say("Fitting the kernels of table 3.1.");
            sections.Insert(0, KernelAccuracy.Run(laboratory.Seed, isQuick));
        }

        string[][] compared = new Comparisons(study, samples).Rows();
        string summary = compared.Length > 1 ? Section.Grid(compared) : "";
        string report =
            $"# The thesis's study, rerun\n\n{Key}\n\nSeed {laboratory.Seed}, effort {laboratory.Effort:0.###}, "
            + $"{laboratory.Replications} replications; two stages solved "
            + $"{(parsed.GetValue(thesisSolvers) ? "as in the thesis" : "by the search")}.\n\n{summary}\n"
            + string.Concat(sections.Select(section => section.Markdown));
        (string Name, string Text)[] texts =
        [
            ("study.md", report),
            .. sections.Select(section => ($"{section.FileName}.csv", section.Csv)),
            .. sections.Select(section => ($"{section.FileName}.svg", section.Plot.ToSvg())),
        ];
        OutputFile.WriteAll([.. texts.Select(file => (files[file.Name], Encoding.UTF8.GetBytes(file.Text)))]);
        Console.Out.Write(summary);
        Messages.Say($"Wrote {files["study.md"].Name}, and {Wording.Count(sections.Count, "table")} with plots.");
        return ExitCode.Done;
    }
}

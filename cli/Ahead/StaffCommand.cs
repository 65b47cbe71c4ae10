using System.CommandLine;
using Hhc.Cli.Commands;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Ahead;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Ahead;

/// <summary><c>hhc staff</c>.</summary>
internal sealed class StaffCommand : Command
{
    private const double UsualConfidence = 0.9;
    private const int UsualSamples = 20;

    private readonly Argument<string> problemFile = Flags.Problem();

    private readonly Option<string> outFile =
        new("--out", "-o") { HelpName = "FILE", Description = "Write the problem with the hires added, as JSON." };

    private readonly Option<string> planFile =
        new("--plan") { HelpName = "FILE", Description = "Write a plan of that problem, as JSON." };

    private readonly Option<double?> growth = GrowthFlag.Make("Staff for so many more patients, such as 0.1 or 10%.");

    private readonly Option<double?> confidence = Flags.Number(
        "--confidence", "P", 0.5, 0.999, "The share of sampled caseloads to serve in full (with --growth, 0.9).");

    private readonly Option<int?> samples =
        Flags.Number("--samples", "N", 2, 1000, "How many caseloads to sample (default 20).");

    private readonly Option<string> grownFile = new("--grown")
    {
        HelpName = "FILE",
        Description = "Write the largest sampled caseload that is served, with the hires, as a problem.",
    };

    private readonly SearchFlags search;

    public StaffCommand()
        : base("staff", "Say whom to hire so that nothing is missed, and what is spare.")
    {
        Add(problemFile);
        Array.ForEach<Option>([outFile, planFile, growth, confidence, samples, grownFile], Add);
        InputFlags.AddTo(this);
        search = new SearchFlags(this);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(problemFile);
        var inputs = new Inputs(parsed);
        Prospect? prospect = ReadProspect(parsed);
        string?[] paths = [.. new[] { outFile, planFile, grownFile }.Select(parsed.GetValue)];
        if (paths.OfType<string>().CountBy(Path.GetFullPath).Any(same => same.Value > 1))
        {
            throw new RefusalException("--out, --plan and --grown each need a file of their own.");
        }

        OutputFile?[] files = [.. paths.Select(one => AheadParts.JsonFile(one, [path, .. inputs.Paths]))];
        Problem given = inputs.ReadProblem(path);
        Problem problem = NowFlag.OnDates(given);
        Messages.Warn(ProblemWarnings.Find(problem));
        PlanOptions options = search.Read(parsed);
        StaffAdvice advice = AheadParts.Interruptible(cancel => StaffAdvice.For(problem, prospect, options, cancel));

        byte[]?[] contents =
        [
            ProblemJson.ToBytes(given.Hiring(advice.Team.Hires)),
            PlanJson.ToBytes(advice.Team.Plan),
            advice.Sampled?.Largest is { } grown ? ProblemJson.ToBytes(grown) : null,
        ];
        (OutputFile File, byte[] Bytes)[] written =
        [
            .. files.Zip(contents).Where(one => one is (not null, not null)).Select(one => (one.First!, one.Second!)),
        ];
        OutputFile.WriteAll(written);
        Screen screen = paths.Contains(OutputFile.Dash) ? Screen.Error() : Screen.Output();
        new StaffDigest(screen, advice, prospect).Show();
        Messages.Say(written.Where(one => !one.File.IsStandardOutput).Select(one => $"Wrote {one.File.Name}."));
        Messages.Warn(
            files[2] is not null && contents[2] is null ? ["No sample is served: --grown is not written."] : []);
        return ExitCode.Done;
    }

    private Prospect? ReadProspect(ParseResult parsed)
    {
        (double? more, double? sure, int? count) =
            (parsed.GetValue(growth), parsed.GetValue(confidence), parsed.GetValue(samples));
        return more is not null || sure is not null
            ? new Prospect(more ?? 0, sure ?? UsualConfidence, count ?? UsualSamples)
            : count is null && parsed.GetValue(grownFile) is null ? null
            : throw new RefusalException("--samples and --grown go with --growth or --confidence.");
    }
}

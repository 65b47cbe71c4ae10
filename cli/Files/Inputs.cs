using System.CommandLine;
using System.Text;
using Hhc.Cli.Terminal;
using Hhc.Formats;
using Hhc.Formats.Hhcrsp;
using Hhc.Formats.History;
using Hhc.Formats.Json;
using Hhc.Formats.Text;
using Hhc.Planning;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Files;

/// <summary>
/// The files of one run, each as JSON or as a spreadsheet. What needs other libraries stands in other classes, so
/// that a run on JSON never loads them.
/// </summary>
internal sealed class Inputs(ParseResult parsed)
{
    private Problem? problem;

    public ParseResult Parsed => parsed;

    /// <summary>The history sheet that came with the problem; null where there was none.</summary>
    public IReadOnlyList<CompletedTour>? OwnTours { get; private set; }

    /// <summary>That of the problem, once it has been read.</summary>
    public string? TimeZone => problem?.TimeZone;

    /// <summary>The files named by options, which no output may replace.</summary>
    public string[] Paths =>
        [.. new[] { InputFlags.Operators, InputFlags.Absences, InputFlags.RoadCache, InputFlags.Map }
            .Select(parsed.GetValue).OfType<string>()];

    public Encoding? Encoding => parsed.GetValue(InputFlags.Encoding) is { } name
        ? CodePages.Find(name) ?? throw new RefusalException($"--encoding: {CodePages.Unknown(name)}")
        : null;

    public Benchmark? Benchmark => Benchmark.Named(parsed.GetValue(InputFlags.From));

    private bool IsBenchmark => Benchmark is not null;

    /// <summary>Null where neither the flag nor the environment names one.</summary>
    public MapInput? Map { get; } = MapInput.Of(parsed);

    /// <summary>A valid problem that can be planned: its roads, if it has any, have become a matrix.</summary>
    public Problem ReadProblem(string path) => problem = OnRoads(ReadAsGiven(path), path);

    /// <summary>A valid problem from a file, with its roads, if it has any, as a matrix.</summary>
    public Problem OnRoads(Problem read, string path)
    {
        bool hasServer = parsed.GetValue(InputFlags.Osrm) is not null;
        if (Map is not null)
        {
            read = Map.Resolve(read, hasServer);
        }
        else if (read.Travel is MapTravel && !hasServer)
        {
            throw new RefusalException($"travel.kind is \"map\". {MapInput.HowToName}");
        }

        return hasServer || read.Travel is OsrmTravel ? RoadInput.Resolve(read, parsed, [path]) : read;
    }

    /// <summary>
    /// A valid problem whose addresses have been looked up, and whose travel is still as it was given.
    /// </summary>
    public Problem ReadAsGiven(string path)
    {
        ReadOnlyMemory<byte> bytes = InputFile.ReadBytes(path);
        Problem read;
        if (!IsBenchmark && FileKind.IsSheet(path, bytes.Span))
        {
            (read, OwnTours) = SheetInputs.ReadProblem(this, path, bytes);
        }
        else if ((parsed.GetValue(InputFlags.Operators) ?? parsed.GetValue(InputFlags.Center)) is not null)
        {
            throw new RefusalException($"--operators and --center go with a spreadsheet, and {path} is JSON.");
        }
        else if (IsBenchmark && InputFlags.HorizonOf(parsed) is not null)
        {
            throw new RefusalException("--starts, --ends and --weeks do not go with --from, whose problem is one day.");
        }
        else if (IsBenchmark && Array.Find([InputFlags.Osrm, InputFlags.Map], IsGiven) is { } roads)
        {
            throw new RefusalException(
                $"{roads.Name} does not go with --from {Benchmark!.Name}, whose distances are given.");
        }
        else
        {
            read = IsBenchmark ? ReadJson(path, bytes, Benchmark!.Read) : ReadOwn(path, bytes);
            Problem stated = read;
            read = read with { Policy = PolicyFlags.Apply(parsed, read.StatedPolicy) };
            if (read.Policy != stated.Policy)
            {
                ProblemValidator.Require(read);
            }
        }

        if (parsed.GetValue(InputFlags.Absences) is { } absences)
        {
            read = SheetInputs.ReadAbsences(this, absences, read);
        }

        if (parsed.GetValue(InputFlags.TimeZone) is { } zone)
        {
            read = read with { TimeZone = SheetInputs.RequireZone(zone) };
        }

        return read;
    }

    /// <summary>
    /// Reads a plan or a roster. A roster's times are settled by the travel that it is to be judged on, which may
    /// not be known yet: the result takes that, and gives the plan.
    /// </summary>
    public Func<TravelCorrection?, Plan> ReadPlan(string path)
    {
        ReadOnlyMemory<byte> bytes = InputFile.ReadBytes(path);
        if (FileKind.IsSheet(path, bytes.Span))
        {
            // Without a problem the run is refused anyway.
            return correction => problem is null
                ? new Plan { Tours = [] }
                : SheetInputs.ReadRoster(this, path, bytes, problem, correction);
        }

        Plan plan = !IsBenchmark ? ReadJson(path, bytes, text => PlanJson.Read(text))
            : problem is null ? new Plan { Tours = [] }
            : ReadJson(path, bytes, text => SolutionJson.Read(text, problem));
        return _ => plan;
    }

    /// <exception cref="RefusalException">It is the plan of a date.</exception>
    public Plan ReadStanding(string path) => ReadPlan(path)(null) is var plan && plan.Cover is { } cover
        ? throw new RefusalException($"{path} is the plan of {cover.Date:O}, where the standing week is needed.")
        : plan;

    /// <param name="completed">False for tours that are yet to be estimated.</param>
    public IReadOnlyList<CompletedTour> ReadTours(string path, bool completed = true)
    {
        ReadOnlyMemory<byte> bytes = InputFile.ReadBytes(path);
        return FileKind.IsSheet(path, bytes.Span)
            ? SheetInputs.ReadHistory(this, path, bytes, problem)
            : ReadJson(path, bytes, text => TourLines.Read(text, completed));
    }

    private bool IsGiven(Option<string> option) => parsed.GetValue(option) is not null;

    private Problem ReadOwn(string path, ReadOnlyMemory<byte> bytes)
    {
        Horizon? horizon = InputFlags.HorizonOf(parsed);
        Problem Dated(Problem read) => read with { Horizon = horizon?.Completing(read.Horizon) ?? read.Horizon };
        Problem Complete(Problem read) => Dated(Map is null ? read : Map.Locate(read));
        try
        {
            return ReadJson(path, bytes, text => ProblemJson.Read(text, complete: Complete));
        }
        catch (RefusalException) when (Array.Find(
            Benchmark.All, one => bytes.Span.IndexOf(Encoding.UTF8.GetBytes(one.Telltale)) >= 0) is { } format)
        {
            throw new RefusalException(
                $"{InputFile.NameOf(path)} is in the benchmark's format. Add --from {format.Name}.");
        }
    }

    private T ReadJson<T>(string path, ReadOnlyMemory<byte> bytes, Func<ReadOnlyMemory<byte>, T> read) =>
        InputFile.Parse(path, () => read(
            CodePages.ToUnicode(bytes, Encoding, guess => Messages.Warn([$"{InputFile.NameOf(path)}: {guess}"]))));
}

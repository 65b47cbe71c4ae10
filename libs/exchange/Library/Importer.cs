using Hhc.Exchange.Exports;
using Hhc.Exchange.Fhir;
using Hhc.Exchange.Rosters;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;
using Hhc.Formats.Hhcrsp;
using Hhc.Formats.History;
using Hhc.Formats.Json;
using Hhc.Formats.Text;

namespace Hhc.Exchange;

/// <summary>Reads JSON, spreadsheets and FHIR, as the command line and the services do.</summary>
public static class Importer
{
    /// <summary>A valid problem, from one JSON file or from spreadsheets that hold its tables between them.</summary>
    /// <exception cref="ImportException">With every fault found.</exception>
    public static ImportResult<Problem> ReadProblem(IReadOnlyList<NamedFile> files, ImportOptions? options = null)
    {
        options = Sound(options);
        if (files is [var only] && !IsSheet(only))
        {
            return FromJson(only, options, text => Benchmark.Named(options.Benchmark) is { } benchmark
                ? benchmark.Read(text)
                : ProblemJson.Read(text, complete: problem => problem with
                {
                    Horizon = options.Horizon?.Completing(problem.Horizon) ?? problem.Horizon,
                    TimeZone = options.TimeZone ?? problem.TimeZone,
                }));
        }

        return FromSheets(files, SettingsOf(options, null));
    }

    /// <summary>
    /// A valid problem with what one FHIR Bundle, or some spreadsheets, say of its people and absences. Whoever they
    /// do not mention stays as they are.
    /// </summary>
    /// <exception cref="ImportException">With every fault found.</exception>
    /// <exception cref="InvalidProblemException">The problem itself is not valid.</exception>
    public static ImportResult<Problem> Update(
        Problem problem, IReadOnlyList<NamedFile> files, ImportOptions? options = null)
    {
        options = Sound(options);
        ProblemValidator.Require(problem);
        if (files is not [var only] || IsSheet(only))
        {
            return FromSheets(files, SettingsOf(options, problem));
        }

        string Line(FhirIssue issue) => $"{only.Name}: {(issue.Path is "" ? "" : $"{issue.Path}: ")}{issue.Message}";
        try
        {
            bool isLines = only.Name.EndsWith(".ndjson", StringComparison.OrdinalIgnoreCase);
            ImportedBundle bundle = BundleImport.Apply(
                BundleParser.Parse(only.Bytes, isLines), problem, options.Clock.TodayIn(problem.TimeZone));
            return new(bundle.Problem, [.. bundle.Warnings.Select(Line)]);
        }
        catch (FhirRefusedException refused)
        {
            throw new ImportException([.. refused.Issues.Where(issue => issue.IsError).Select(Line)]);
        }
    }

    /// <summary>A plan in JSON, or a roster. Whether it is lawful is for <see cref="PlanChecker"/> to say.</summary>
    /// <exception cref="ImportException">With every fault found.</exception>
    /// <exception cref="InvalidProblemException">The problem is not valid.</exception>
    public static ImportResult<Plan> ReadPlan(Problem problem, NamedFile file, ImportOptions? options = null)
    {
        options = Sound(options);
        ProblemValidator.Require(problem);
        return IsSheet(file)
            ? Guarded(file, () => new RosterReader(problem).Read(SheetOf(file), options.Encoding, OrderOf(options)))
            : FromJson(file, options, text =>
                options.Benchmark is null ? PlanJson.Read(text) : SolutionJson.Read(text, problem));
    }

    /// <summary>Completed tours, from JSON lines or from a spreadsheet's table of history.</summary>
    /// <exception cref="ImportException">With every fault found.</exception>
    public static ImportResult<IReadOnlyList<CompletedTour>> ReadHistory(
        Problem problem, NamedFile file, ImportOptions? options = null)
    {
        options = Sound(options);
        return IsSheet(file)
            ? Guarded(file, () => SheetImport.ReadHistory(SheetOf(file), problem, SettingsOf(options, null)))
            : FromJson(file, options, text => TourLines.Read(text));
    }

    private static ImportOptions Sound(ImportOptions? options) =>
        options?.TimeZone is { } zone && TimeZones.Fault(zone) is { } fault
            ? throw new ArgumentException(fault, nameof(options))
        : options?.Benchmark is { } name && Benchmark.Named(name) is null
            ? throw new ArgumentException($"There is no benchmark {Quote(name)}.", nameof(options))
        : options ?? new();

    private static bool IsSheet(NamedFile file) => FileKind.IsSheet(file.Name, file.Bytes.Span);

    private static SheetFile SheetOf(NamedFile file) => new(file.Name, file.Bytes);

    private static DateOrder? OrderOf(ImportOptions options) =>
        options.DayFirst is { } dayFirst ? dayFirst ? DateOrder.Dmy : DateOrder.Mdy : null;

    private static SheetSettings SettingsOf(ImportOptions options, Problem? basis) => new()
    {
        Basis = basis,
        Horizon = options.Horizon,
        Center = options.Center,
        TimeZone = options.TimeZone,
        Encoding = options.Encoding,
        Dates = OrderOf(options),
        Today = options.Clock.TodayIn(options.TimeZone ?? basis?.TimeZone),
    };

    private static ImportResult<Problem> FromSheets(IReadOnlyList<NamedFile> files, SheetSettings settings) =>
        files.Count == 0 || !files.All(IsSheet)
            ? throw new ArgumentException("Give one JSON file, or one or more spreadsheets.", nameof(files))
            : Guarded(files[0], () =>
            {
                Imported imported = SheetImport.Read([.. files.Select(SheetOf)], settings);
                return (imported.Problem, imported.Warnings);
            });

    private static ImportResult<T> FromJson<T>(
        NamedFile file, ImportOptions options, Func<ReadOnlyMemory<byte>, T> read)
    {
        List<string> warnings = [];
        return Guarded<T>(file, () =>
            (read(CodePages.ToUnicode(file.Bytes, options.Encoding, guess => warnings.Add($"{file.Name}: {guess}"))),
                warnings));
    }

    private static ImportResult<T> Guarded<T>(NamedFile file, Func<(T, IReadOnlyList<string>)> read)
    {
        try
        {
            (T value, IReadOnlyList<string> warnings) = read();
            return new(value, warnings);
        }
        catch (InvalidInputException invalid)
        {
            throw new ImportException([.. invalid.Faults.Select(fault => $"{fault.File ?? file.Name}:{fault}")]);
        }
    }
}

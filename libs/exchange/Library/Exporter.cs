using System.Text;
using Hhc.Exchange.Exports;
using Hhc.Exchange.Sheets;
using Hhc.Formats.History;
using Hhc.Formats.Json;
using Hhc.Views;

namespace Hhc.Exchange;

/// <summary>Gives the bytes of files. The end of a file's name picks its format, as on the command line.</summary>
public static class Exporter
{
    /// <summary>
    /// A plan as <c>.json</c>, <c>.html</c>, <c>.xlsx</c>, <c>.csv</c>, <c>.hours.csv</c>, <c>.ics</c>,
    /// <c>.geojson</c>, <c>.fhir.json</c>, <c>.hhcrsp.json</c> or <c>.uhhc.json</c>.
    /// </summary>
    /// <exception cref="ArgumentException">There is no such format or operator, or the plan cannot take it.</exception>
    /// <exception cref="InvalidProblemException">The problem is not valid.</exception>
    public static async Task<byte[]> WritePlanAsync(
        string name, Problem problem, Plan plan, ExportOptions? options = null)
    {
        ProblemValidator.Require(problem);
        options ??= new();
        if (ExportFormat.Of(name) is not { } format)
        {
            return options.Operator is not null
                    ? throw new ArgumentException("JSON and HTML hold every operator.", nameof(options))
                : Array.Find(Benchmark.All, one => Ends(name, $".{one.Name}.json")) is { } benchmark
                    ? benchmark.Write(problem, plan)
                : Ends(name, ".json") ? PlanJson.ToBytes(plan)
                : Ends(name, ".html") ? Encoding.UTF8.GetBytes(await HtmlReport.RenderAsync(problem, plan))
                : throw Unknown(name, [".json", ".html", .. ExportFormat.All.Select(one => one.Extension)]);
        }

        var export =
            new Export(problem, plan) { Operator = options.Operator, Week = options.Week, Clock = options.Clock };
        return format.Obstacle(problem) is { } obstacle ? throw new ArgumentException(obstacle, nameof(problem))
            : options.Operator is { } op && export.View.FindCaseload(op) is null
                ? throw new ArgumentException($"The problem has no operator {Quote(op)}.", nameof(options))
            : await format.WriteAsync(export);
    }

    /// <summary>A problem as <c>.json</c>, or as <c>.xlsx</c> with the columns of the template.</summary>
    /// <exception cref="ArgumentException">There is no such format, or the problem cannot take it.</exception>
    /// <exception cref="InvalidProblemException">The problem is not valid.</exception>
    public static async Task<byte[]> WriteProblemAsync(string name, Problem problem)
    {
        ProblemValidator.Require(problem);
        return Ends(name, ".json") ? ProblemJson.ToBytes(problem)
            : !Ends(name, ".xlsx") ? throw Unknown(name, [".json", ".xlsx"])
            : ProblemWorkbook.Obstacle(problem) is { } obstacle ? throw new ArgumentException(obstacle, nameof(problem))
            : await WorkbookWriter.WriteAsync(ProblemWorkbook.Pages(problem));
    }

    /// <summary>Completed tours as JSON, one on each line.</summary>
    public static byte[] WriteHistory(IEnumerable<CompletedTour> tours)
    {
        using var bytes = new MemoryStream();
        TourLines.Write(bytes, tours);
        return bytes.ToArray();
    }

    private static bool Ends(string name, string end) => name.EndsWith(end, StringComparison.OrdinalIgnoreCase);

    private static ArgumentException Unknown(string name, string[] ends) =>
        new($"{Quote(name)} must end in one of {string.Join(", ", ends)}.", nameof(name));
}

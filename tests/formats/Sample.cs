using System.Text;
using Hhc.Formats.Json;
using Hhc.Planning;

namespace Hhc.Formats.Tests;

/// <summary>
/// Files as the first release wrote them, with every field in use. They must keep opening, so never edit them.
/// </summary>
internal static class Sample
{
    public static string ProblemText { get; } = Load("problem-1.json");

    public static string PlanText { get; } = Load("plan-1.json");

    public static string RulesText { get; } = Load("problem-1-rules.json");

    public static string RulesPlanText { get; } = Load("plan-1-rules.json");

    public static string DatedText { get; } = Load("problem-1-dated.json");

    public static string DatedPlanText { get; } = Load("plan-1-dated.json");

    public static string InstanceText { get; } = Load("hhcrsp.json");

    public static Problem ReadProblem(string text) => ProblemJson.Read(Encoding.UTF8.GetBytes(text));

    public static Plan ReadPlan(string text) => PlanJson.Read(Encoding.UTF8.GetBytes(text));

    public static IReadOnlyList<InputFault> Faults(Func<object> read) =>
        Assert.Throws<InvalidInputException>(read).Faults;

    /// <summary>The text with one passage changed.</summary>
    public static string With(this string text, string passage, string replacement)
    {
        int at = text.IndexOf(passage, StringComparison.Ordinal);
        Assert.True(at >= 0, $"The sample has no {passage}");
        return text[..at] + replacement + text[(at + passage.Length)..];
    }

    private static string Load(string name) =>
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Samples", name));
}

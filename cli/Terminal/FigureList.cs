using Hhc.Planning;

namespace Hhc.Cli.Terminal;

/// <summary>A plan's figures, one on each line.</summary>
internal static class FigureList
{
    public static void Show(Screen screen, Problem problem, PlanSummary figures)
    {
        void Row(string label, double value, double expected, Func<double, string> word) => screen.Line(
            $"  {label,-21}{word(value)}{(word(expected) == word(value) ? "" : $"; expected {word(expected)}")}");

        void IfAny(string label, double value, string words)
        {
            if (value >= 0.05)
            {
                screen.Line($"  {label,-21}{words}");
            }
        }

        string policy = problem.Policy.Objective.ToString().ToLowerInvariant();
        Row("Travel", figures.Travel, figures.ExpectedTravel, Minutes);
        Row("Highest utilization", figures.MaxUtilization, figures.ExpectedMaxUtilization, Percent);
        Row("Imbalance", figures.Imbalance, figures.ExpectedImbalance, Percent);
        if (Math.Max(figures.Overtime, figures.ExpectedOvertime) >= 0.05)
        {
            Row("Overtime", figures.Overtime, figures.ExpectedOvertime, Minutes);
        }

        IfAny("Waiting", figures.Waiting, Minutes(figures.Waiting));
        IfAny("Lateness", figures.Lateness, $"{Minutes(figures.Lateness)}, at most {Minutes(figures.MaxLateness)}");
        IfAny("Unpreferred visits", figures.UnpreferredVisits, $"{figures.UnpreferredVisits:N0}");
        IfAny("External visits", figures.ExternalVisits, $"{figures.ExternalVisits:N0}");
        if (figures.NewFaces >= 0)
        {
            screen.Line($"  {"New faces",-21}{figures.NewFaces:N0}");
        }

        IfAny("New days", figures.NewDays, $"{figures.NewDays:N0}");
        IfAny("Costs", figures.Cost, $"{figures.Cost:#,0.#}, as minutes of travel");
        screen.Line($"  {"Overskilled visits",-21}{figures.OverskilledVisits:N0}");
        string notMade = problem.Horizon is null ? "Unassigned visits" : "Missed visits";
        screen.Line($"  {notMade,-21}{figures.UnassignedVisits:N0}");
        Row("Objective", figures.Objective, figures.ExpectedObjective, value => $"{value:0.####} ({policy})");
    }

    public static string Percent(double share) => $"{100 * share:0.0}%";

    private static string Minutes(double minutes) => $"{minutes:#,0.#} min";
}

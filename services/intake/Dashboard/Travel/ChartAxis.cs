using Hhc.Views;

namespace Hhc.Services.Intake.Dashboard.Travel;

/// <summary>An axis from zero to a round number that holds every value.</summary>
internal sealed class ChartAxis
{
    private const int MostSteps = 5;

    private static readonly int[] RoundSteps = [1, 2, 5, 10];

    public ChartAxis(IEnumerable<double> values, double least)
    {
        double highest = values.Append(least).Max();
        double power = Math.Pow(10, Math.Floor(Math.Log10(highest / MostSteps)));
        double step = power * RoundSteps.FirstOrDefault(round => round * power * MostSteps >= highest, 10);
        Ticks = [.. Enumerable.Range(0, (int)Math.Ceiling(highest / step) + 1).Select(tick => tick * step)];
    }

    public IReadOnlyList<double> Ticks { get; }

    public double Share(double value) => value / Ticks[^1];

    public string Across(double value) => Wording.Width(Share(value));

    public string Up(double value) => Wording.Width(1 - Share(value));
}

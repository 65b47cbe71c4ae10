using System.Diagnostics;
using System.Text;
using Hhc.Formats.History;
using Hhc.Planning;
using Hhc.Planning.Estimation.Simulation;
using Hhc.Planning.Generation;
using Hhc.Services.Tests.Rig;

namespace Hhc.Benchmarks.Services;

/// <summary>One upload of a long synthetic history while every core is kept busy, and then one withdrawal.</summary>
internal sealed class UploadRun(ApiClient api, int count)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    public async Task RunAsync()
    {
        Problem problem = WeekGenerator.Generate(new WeekRecipe { Patients = 300, Days = 6 });
        await api.PlanAfterAsync("north", api.DefineAsync("north", problem));
        var recipe = new HistoryRecipe { Days = (count / problem.Operators.Count) + 1, MostStops = 8 };
        CompletedTour[] tours = [.. HistoryGenerator.Generate(problem, recipe).TakeLast(count)];
        using var lines = new MemoryStream();
        TourLines.Write(lines, tours);

        using var busy = new CancellationTokenSource(Patience);
        Task[] spinning =
        [
            .. Enumerable.Range(0, Environment.ProcessorCount).Select(_ => Task.Factory.StartNew(
                () => Spin(busy.Token), busy.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default)),
        ];
        var watch = Stopwatch.StartNew();
        Answer answer = await api.PostAsync("north/tours", Encoding.UTF8.GetString(lines.ToArray()));
        Console.WriteLine($"{lines.Length >> 20} MB answered in {watch.Elapsed.TotalSeconds:F0} s: {answer}");
        await LearnedAsync(tours.Length, watch, busy.Token);

        watch.Restart();
        await api.DeleteAsync($"north/tours/{tours[0].Id}");
        await LearnedAsync(tours.Length - 1, watch, busy.Token);
        await busy.CancelAsync();
        await Task.WhenAll(spinning);
    }

    private static void Spin(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            Thread.SpinWait(1000);
        }
    }

    private async Task LearnedAsync(int tours, Stopwatch watch, CancellationToken cancel)
    {
        while ((int)(await api.GetAsync("north/status")).Json["toursLearned"]! != tours)
        {
            await Task.Delay(500, cancel);
        }

        Console.WriteLine($"{tours} tours learned after {watch.Elapsed.TotalSeconds:F0} s");
    }
}

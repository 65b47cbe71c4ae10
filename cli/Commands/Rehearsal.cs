using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Planning;

namespace Hhc.Cli.Commands;

/// <summary>
/// Plans a toy week on another core while the real one is being read, and throws the results away. Most of a short
/// run's overhead is compiling code for its first use; this way the real run finds it compiled, and the
/// search's time goes to searching.
/// </summary>
internal static class Rehearsal
{
    /// <summary>
    /// The task ends when the planner is warm; the outputs warm up while the search runs. It never fails: whatever could
    /// fail here fails in the real run too, where it is reported.
    /// </summary>
    public static Task Start(PlanOutputs outputs)
    {
        if (Environment.ProcessorCount == 1)
        {
            return Task.CompletedTask;
        }

        var planned = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task whole = Task.Factory.StartNew(() => RunAsync(outputs, planned), TaskCreationOptions.LongRunning);
        return Task.WhenAny(planned.Task, whole);
    }

    private static async Task RunAsync(PlanOutputs outputs, TaskCompletionSource planned)
    {
        Patient PatientAt(int number) =>
            new() { Id = $"{number}", Location = Location.At(45, 9 + (0.01 * number)), Needs = [new() { Visits = 2 }] };

        var problem = new Problem
        {
            TimeZone = "UTC",
            Center = Location.At(45, 9),
            Operators = [new() { Id = "a", Capacity = 400 }, new() { Id = "b", Capacity = 400 }],
            Patients = [PatientAt(1), PatientAt(2), PatientAt(3), PatientAt(4)],
        };
        Plan plan = Planner.Solve(problem, new PlanOptions { Iterations = 200, Threads = 1 });
        planned.SetResult();
        new PlanDigest(Screen.Nowhere(), problem, plan).Show();
        await outputs.RenderAsync(problem, plan);
    }
}

using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Planning;
using Hhc.Planning.Plans;

namespace Hhc.Cli.Commands;

/// <summary>
/// Plans and shows a toy week on other threads, and throws the results away. Most of a short run's overhead is
/// compiling code for its first use; this way the real run finds it compiled, and the search's time goes to searching.
/// </summary>
internal static class Rehearsal
{
    /// <summary>Enough patients and operators for the search to work in parts, as it does on a real week.</summary>
    private const int People = 20;

    /// <summary>To start while the real problem is being read, and to wait for before its search.</summary>
    public static Task OfPlanner() => Aside(() =>
        Task.FromResult(Planner.Solve(Toy(People), new PlanOptions { Iterations = 200, Threads = 2 })));

    /// <summary>To start once the real problem is read. Nobody need wait for it.</summary>
    public static void OfOutputs(PlanOutputs outputs) => Aside(() =>
    {
        Problem problem = Toy(1);
        var tour = new Tour { Operator = "0", Day = Weekday.Mon, Stops = [new Stop("0", 0, 480)], Workload = 45 };
        Plan plan = PlanAssembly.Assemble(problem, [tour], [], null) with { Method = new PlanMethod() };
        new PlanDigest(Screen.Nowhere(), problem, plan).Show();
        return outputs.RenderAsync(problem, plan);
    });

    /// <summary>Never fails: whatever could fail here fails in the real run too, where it is reported.</summary>
    private static Task Aside(Func<Task> work) => Environment.ProcessorCount == 1
        ? Task.CompletedTask
        : Task.WhenAny(Task.Factory.StartNew(work, TaskCreationOptions.LongRunning));

    private static Problem Toy(int people) => new()
    {
        Center = Location.At(45, 9),
        Operators = [.. Enumerable.Range(0, people).Select(number => new Operator { Id = $"{number}", Capacity = 99 })],
        Patients =
        [
            .. Enumerable.Range(0, people).Select(number => new Patient
            {
                Id = $"{number}",
                Location = Location.At(45, 9 + (0.001 * number)),
                Needs =
                [
                    new Need { Visits = 1 + (number % 2), Window = number % 5 == 0 ? new Window(480, 900) : null },
                ],
            }),
        ],
    };
}

using System.CommandLine;
using Hhc.Contracts;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Assignment;
using Hhc.Services.Assigner.Deciding;
using Hhc.Services.Assigner.Questions;

namespace Hhc.Benchmarks.Planning;

/// <summary>
/// How far a live district falls behind a fresh plan while its patients come and go. It starts with four fifths of a
/// week's patients, and swaps one for another until the caseload has turned over twice, by the assigner's own solves.
/// Every search is by steps, so the machine's speed does not matter.
/// </summary>
internal static class ChurnBenchmark
{
    private const int AdmissionsANight = 20;
    private const int NightSteps = 10_000;
    private const int FreshSteps = 200_000;
    private const int Looks = 4;

    public static Command Command()
    {
        var weeks = new Argument<FileInfo[]>("weeks") { Description = "Standing problems as .json files." };
        var command = new Command("churn", "The cost of admitting one by one, without and with handovers.") { weeks };
        command.SetAction(given => Array.ForEach(given.GetRequiredValue(weeks), Run));
        return command;
    }

    private static void Run(FileInfo file)
    {
        Problem week = ProblemJson.Read(File.ReadAllBytes(file.FullName));
        Dictionary<int, Plan> fresh = [];
        foreach (int every in (int[])[int.MaxValue, 10])
        {
            var random = new Random(1);
            List<Patient> waiting = [.. week.Patients
                .Select(one => one with { Location = one.Location.OwnedBy(one.Id) }).OrderBy(_ => random.Next())];
            List<Patient> inCare = waiting[..(waiting.Count * 4 / 5)];
            waiting.RemoveRange(0, inCare.Count);
            Plan Fresh(int step) => fresh.GetValueOrDefault(step) ?? (fresh[step] = Planner.Solve(
                week with { Patients = [.. inCare] }, new PlanOptions { Iterations = FreshSteps, Threads = 1 }));

            (Plan plan, int steps, int refused, int handed) = (Fresh(0), 2 * inCare.Count / Looks * Looks, 0, 0);
            List<(double All, double Travel, double Busiest)> gaps = [];
            for (int step = 1; step <= steps; step++)
            {
                (int leaver, int joiner) = (random.Next(inCare.Count), random.Next(waiting.Count));
                (inCare[leaver], waiting[joiner]) = (waiting[joiner] with { Id = $"n{step}" }, inCare[leaver]);
                Problem problem = week with { Patients = [.. inCare] };
                var solves = new Solves(problem, null, default);
                plan = solves.Keep(plan);
                refused += plan.Unassigned.Count(left => left.Patient == $"n{step}");
                if (step % every == 0 && Repairs.Of(Handovers.Rank(problem, plan, null, null), problem,
                    plan, 3, move => solves.Move(plan, move)) is [var best, ..])
                {
                    (plan, handed) =
                        (solves.Move(plan, new PatientMoved(best.Patient, best.Operator, best.Days)), handed + 1);
                }

                plan = step % AdmissionsANight == 0 ? Overnight(problem, plan, step) : plan;
                if (step % (steps / Looks) == 0)
                {
                    (PlanSummary live, PlanSummary ideal) = (plan.Summary!, Fresh(step).Summary!);
                    gaps.Add((100 * ((live.Objective / ideal.Objective) - 1),
                        100 * ((live.Travel / ideal.Travel) - 1), 100 * (live.MaxUtilization - ideal.MaxUtilization)));
                }
            }

            Console.WriteLine($"{Path.GetFileNameWithoutExtension(file.Name),-14} {handed,3} handovers: "
                + $"{gaps.Average(gap => gap.All):F1}% behind, "
                + $"with {gaps.Average(gap => gap.Travel):F1}% more travel "
                + $"and the busiest {gaps.Average(gap => gap.Busiest):F1} points fuller; "
                + $"{refused} of {steps} left out on arrival");
        }
    }

    private static Plan Overnight(Problem problem, Plan plan, int seed) => AssignmentStage.Run(
        problem, new PlanOptions { Iterations = NightSteps, Threads = 1, Seed = seed }, null, default,
        new StartingPoint(plan.Tours, Freedom.Days));
}

using Hhc.Planning.Assignment;
using Hhc.Planning.Estimation;
using Hhc.Planning.Thesis;
using Hhc.Planning.Travel;
using Hhc.Services.Assigner.Dated;

namespace Hhc.Services.Assigner.Deciding;

/// <summary>
/// Runs long searches on threads of their own, and so few at once that a core stays free for admissions.
/// </summary>
internal sealed class Searches : IDisposable
{
    private const int ManyPatients = 25;
    private const double SecondsForEachPatient = 0.01;
    private const double LongestFirstSeconds = 5;
    private const double RepairShare = 0.1;

    private static readonly int Threads = Math.Clamp(Environment.ProcessorCount - 1, 1, 4);
    private static readonly int AtOnce = Math.Max(1, (Environment.ProcessorCount - 1) / Threads);

    private readonly SemaphoreSlim loads = new(Math.Max(1, Environment.ProcessorCount / Threads));
    private readonly SemaphoreSlim replans = new(AtOnce);
    private readonly SemaphoreSlim previews = new(AtOnce);

    /// <summary>Whether the edits bring so many patients at once that placing them one by one would be poor.</summary>
    public static bool IsLoad(IEnumerable<Edit> edits) =>
        edits.Any(edit => edit is DistrictDefined or PatientAdmitted { Parts: > ManyPatients });

    /// <summary>Places the patients who are not in the week, for a time that grows with their number.</summary>
    public Task<Plan> LoadAsync(Problem problem, Plan week, TravelCorrection? correction, CancellationToken cancel)
    {
        int loose = Loose(problem, week);
        StartingPoint? start = loose == problem.Patients.Count ? null : new StartingPoint(week.Tours, Freedom.None);
        return RunAsync(
            loads, SecondsFor(loose), 1, options => Search(problem, options, correction, start, cancel), cancel);
    }

    /// <summary>The same on dates.</summary>
    public Task<Plan> LoadAsync(DatedSolves solves, Plan plan, CancellationToken cancel) => RunAsync(
        loads,
        SecondsFor(Loose(solves.Problem, plan)),
        1,
        options => solves.Load(plan, options),
        cancel);

    public Task<Plan> ReplanAsync(
        Problem problem, Plan week, ReplanRequested replan, TravelCorrection? correction, CancellationToken cancel) =>
        RunAsync(replans, replan.Seconds, replan.Seed, Replan(problem, week, replan, correction, cancel), cancel);

    /// <summary>Null where there is no room for another: a person waits for it, and would sooner be told.</summary>
    public async Task<T?> PreviewAsync<T>(
        double seconds, int seed, Func<PlanOptions, T> search, CancellationToken cancel)
        where T : class =>
        previews.CurrentCount == 0 ? null : await RunAsync(previews, seconds, seed, search, cancel);

    /// <summary>The same for a replan.</summary>
    public Task<Plan?> PreviewAsync(
        Problem problem, Plan week, ReplanRequested replan, TravelCorrection? correction, CancellationToken cancel) =>
        PreviewAsync(replan.Seconds, replan.Seed, Replan(problem, week, replan, correction, cancel), cancel);

    public void Dispose()
    {
        loads.Dispose();
        replans.Dispose();
        previews.Dispose();
    }

    private static int Loose(Problem problem, Plan plan)
    {
        HashSet<string> served = Solves.Served(plan);
        return problem.Patients.Count(patient => !served.Contains(patient.Id));
    }

    private static double SecondsFor(int loose) => Math.Clamp(loose * SecondsForEachPatient, 0.1, LongestFirstSeconds);

    /// <summary>A dated plan says the time that it is searched at.</summary>
    private static Func<PlanOptions, Plan> Replan(
        Problem problem, Plan plan, ReplanRequested replan, TravelCorrection? correction, CancellationToken cancel)
    {
        var start = new StartingPoint(plan.Tours, replan.Reassign ? Freedom.All : Freedom.Days);
        return options => plan.Now is { } now
            ? Search(problem.At(now), options with { Keep = plan, Now = now }, correction, start, cancel)
            : Search(problem, options, correction, start, cancel);
    }

    private static Plan Search(
        Problem problem, PlanOptions options, TravelCorrection? learned, StartingPoint? start, CancellationToken cancel)
    {
        Plan On(TravelCorrection? correction, double share = 1) =>
            StagedPlanner.Replan(problem, options with { Time = options.Time * share }, correction, start, cancel);
        if (start is null || start.Freedom == Freedom.None)
        {
            PlanOptions repair = options with { Time = options.Time * RepairShare };
            return new Safeguard(problem, learned, repair, cancel).Around(start?.Tours ?? [], eased => On(eased));
        }

        // A week that does not fit what was learned shares the time out: all of it is tried first, then less.
        var outlook = new Outlook(problem, learned, start.Tours);
        TravelCorrection?[] trials = outlook.Strained.Count == 0 ? [learned]
            : outlook.Overrun.Count == 0 ? [learned, outlook.Eased()]
            : [learned, learned!.WithoutMargins(), outlook.Eased()];
        Plan plan = trials.Select((correction, trial) => (Plan: On(correction, 1.0 / trials.Length), trial))
            .First(one => one.trial == trials.Length - 1
                || Harm.Between(problem, start.Tours, one.Plan.Tours).Visits == 0)
            .Plan;
        return new Outlook(problem, learned, plan.Tours).Stated(plan);
    }

    private static async Task<T> RunAsync<T>(
        SemaphoreSlim gate, double seconds, int seed, Func<PlanOptions, T> search, CancellationToken cancel)
    {
        await gate.WaitAsync(cancel);
        try
        {
            using var solving = new Solving("search");
            var options = new PlanOptions { Time = TimeSpan.FromSeconds(seconds), Seed = seed, Threads = Threads };
            T found = await Task.Factory.StartNew(
                () => search(options), cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            cancel.ThrowIfCancellationRequested();
            return found;
        }
        finally
        {
            gate.Release();
        }
    }
}

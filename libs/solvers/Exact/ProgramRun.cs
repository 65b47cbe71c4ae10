using Google.OrTools.Sat;
using Hhc.Planning;
using Hhc.Planning.Engine;
using Hhc.Planning.Thesis;
using static System.FormattableString;

namespace Hhc.Solvers.Exact;

/// <summary>What solving a program showed.</summary>
/// <param name="Snapshot">The best solution; null where none was found.</param>
/// <param name="Missed">The visits that it leaves out.</param>
/// <param name="Status">One of <see cref="ProofStatus"/>.</param>
/// <param name="Objective">Its objective.</param>
/// <param name="Bound">A bound for solutions that leave out no more.</param>
internal sealed record Verdict(Snapshot? Snapshot, long Missed, string Status, double? Objective, double? Bound)
{
    public static Verdict Unknown { get; } = new(null, 0, ProofStatus.Feasible, null, null);
}

/// <summary>Solves a program by CP-SAT in the order of the aims: visits missed, the objective, then travel.</summary>
internal sealed class ProgramRun(WeekProgram program, Stage stage)
{
    /// <summary>With iterations, this many make one second of CP-SAT's deterministic time.</summary>
    private const double IterationsPerSecond = 10_000;

    /// <summary>The solver looks at its clock only now and then, so it is given a little less than there is.</summary>
    private const double TimeShare = 0.9;

    /// <summary>
    /// Circuits enter the linear relaxation only from level 2, and probing takes most of a short run.
    /// </summary>
    private const string Settings =
        "linearization_level:2 cp_model_probing_level:0 max_presolve_iterations:1 catch_sigint_signal:false";

    /// <param name="mostMissed">The visits missed by a known solution; 0 also where nobody may be left out.</param>
    public Verdict Solve(long mostMissed)
    {
        if (!program.IsWhole)
        {
            return Verdict.Unknown;
        }

        CpSolverResponse? best = null;
        bool cannotServeAll = false;
        if (mostMissed > 0)
        {
            best = Minimize(program.Missed, 0.5);
            if (!Found(best))
            {
                return Verdict.Unknown;
            }

            (mostMissed, cannotServeAll) = (Value(best), best.BestObjectiveBound > 0.5);
            StartFrom(best);
        }

        program.Model.Add(program.Missed <= mostMissed);
        bool breaksTies = stage.Policy.Objective == Objective.Balance && stage.KnowsTours;
        CpSolverResponse answer = Minimize(program.Objective, breaksTies ? 0.8 : 1);
        if (answer.Status == CpSolverStatus.Infeasible)
        {
            return Verdict.Unknown with { Status = ProofStatus.Infeasible };
        }

        bool optimal = answer.Status == CpSolverStatus.Optimal;
        string status = cannotServeAll ? ProofStatus.Infeasible
            : optimal && mostMissed == 0 ? ProofStatus.Optimal
            : ProofStatus.Feasible;
        double bound = Math.Max(0, (answer.BestObjectiveBound * program.ObjectiveUnit) - program.Rounding);
        if (!Found(answer))
        {
            return new Verdict(best is null ? null : program.Read(best), mostMissed, status, null, bound);
        }

        best = answer;
        if (breaksTies && optimal)
        {
            StartFrom(answer);
            program.Model.Add(program.Objective <= Value(answer));
            best = Minimize(program.Travel, 1) is var shorter && Found(shorter) ? shorter : answer;
        }

        return new Verdict(
            program.Read(best), mostMissed, status, answer.ObjectiveValue * program.ObjectiveUnit, bound);
    }

    private static bool Found(CpSolverResponse answer) =>
        answer.Status is CpSolverStatus.Optimal or CpSolverStatus.Feasible;

    private static long Value(CpSolverResponse answer) => (long)Math.Round(answer.ObjectiveValue);

    private void StartFrom(CpSolverResponse answer) => program.Model.Model.SolutionHint = new PartialVariableAssignment
    {
        Vars = { Enumerable.Range(0, answer.Solution.Count) },
        Values = { answer.Solution },
    };

    private CpSolverResponse Minimize(LinearExpr aim, double share)
    {
        if (stage.IsOver)
        {
            return new CpSolverResponse { Status = CpSolverStatus.Unknown };
        }

        program.Model.Model.Objective = null;
        program.Model.Minimize(aim);
        Budget budget = stage.Budget;
        double seconds = Math.Max(0, share * TimeShare * budget.TimeLeft.TotalSeconds);
        string limit = budget.Time is null
            ? Invariant($"num_workers:1 max_deterministic_time:{share * budget.Steps / IterationsPerSecond}")
            : Invariant($"num_workers:{budget.Threads} max_time_in_seconds:{seconds}");
        using var solver = new CpSolver
        {
            StringParameters = Invariant($"{limit} random_seed:{stage.Options.Seed & int.MaxValue} {Settings}"),
        };
        using CancellationTokenRegistration stop = stage.Cancel.Register(solver.StopSearch);
        solver.Solve(program.Model);
        return solver.Response!;
    }
}

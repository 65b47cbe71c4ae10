using System.CommandLine;
using Hhc.Cli.Commands;
using Hhc.Cli.Terminal;
using Hhc.Planning;
using Hhc.Planning.Validation;
using Hhc.Solvers.Bounds;

namespace Hhc.Cli.Methods;

/// <summary>The part of <c>hhc plan</c> that says how much is left to gain.</summary>
internal sealed class BoundFlags
{
    private const double DefaultSeconds = 50;

    private readonly Option<bool> bound = new("--bound")
    {
        Description = "After planning, work out a lower bound on the objective and the gap to it.",
    };

    private readonly Option<double?> time = Flags.Number(
        "--bound-time", "SECONDS", 0.0, 1e6,
        $"The most time for the bound (default {DefaultSeconds}); implies --bound.");

    public BoundFlags(Command command)
    {
        command.Add(bound);
        command.Add(time);
    }

    /// <summary>A proof's lines for the summary.</summary>
    public static void Show(Screen screen, Proof? proof)
    {
        if (proof is null)
        {
            return;
        }

        string meaning = proof.Status switch
        {
            ProofStatus.Infeasible => ": not everyone can be served",
            ProofStatus.Optimal when proof.Stages.Count > 1 => " in each stage alone",
            _ => "",
        };
        screen.Line($"  {"Status",-21}{proof.Status}{meaning}");
        foreach (StageProof stage in proof.Stages.Where(_ => proof.Bound is null || proof.Stages.Count > 1))
        {
            string figures =
                stage.Objective is null ? "" : $", {stage.Objective:0.####} with bound {Down(stage.Bound):0.####}";
            screen.Line($"    {stage.Stage,-19}{stage.Status}{figures}");
        }

        if (proof is { Bound: { } least, Gap: { } gap })
        {
            screen.Line($"  {"Lower bound",-21}{Down(least):0.####}, a gap of {100 * gap:0.00}%");
        }

        static double? Down(double? value) => value is { } known ? Math.Floor(known * 1e4) / 1e4 : null;
    }

    /// <summary>Refuses before the search, so that nobody waits for a plan that is then lost.</summary>
    public void Require(ParseResult parsed, Problem problem)
    {
        if (IsAskedFor(parsed))
        {
            LowerBound.Require(problem);
        }
    }

    public Plan Attach(ParseResult parsed, Problem problem, Plan plan, CancellationToken cancel)
    {
        if (!IsAskedFor(parsed))
        {
            return plan;
        }

        double seconds = parsed.GetValue(time) ?? DefaultSeconds;
        Messages.Say($"Bounding the objective for up to {Wording.Number(seconds)} s; Ctrl-C keeps the bound so far.");
        if (problem.Patients.Sum(patient => patient.Needs.Count) > LowerBound.MostJobs)
        {
            Messages.Warn(
                [$"With more than {LowerBound.MostJobs} needs the bound counts only shortest legs, and is weak."]);
        }

        return LowerBound.Attach(problem, plan, TimeSpan.FromSeconds(seconds), cancel);
    }

    private bool IsAskedFor(ParseResult parsed) => parsed.GetValue(bound) || parsed.GetValue(time) is not null;
}

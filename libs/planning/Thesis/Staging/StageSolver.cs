using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Thesis;

/// <summary>What one stage works on, and what it may spend.</summary>
internal sealed record Stage(
    Problem Problem, TravelCorrection? Correction, PlanOptions Options, Budget Budget, CancellationToken Cancel)
{
    /// <summary>Tours whose patients have their operators and days already. Only the search is given any.</summary>
    public IReadOnlyList<Tour> Settled { get; init; } = [];

    public Policy Policy => Problem.Policy;

    /// <summary>Whether the first stage's travel is that of real tours, as in model V and with the hybrid.</summary>
    public bool KnowsTours => Policy.Estimator == Estimator.Hybrid && Policy.Model != PlanningModel.II;

    public bool IsOver => Cancel.IsCancellationRequested || Budget.TimeLeft <= TimeSpan.Zero;

    /// <summary>A share of the time that is left, counted from now. Steps are not shared out.</summary>
    public Stage Share(double share) => this with
    {
        Budget = Budget with
        {
            Time = Budget.Time is null ? null : TimeSpan.FromTicks(Math.Max(0, Budget.TimeLeft.Ticks)) * share,
            Began = TimeProvider.System.GetTimestamp(),
        },
    };

    /// <summary>A week of its own, in which those whom no plan could serve are marked.</summary>
    public Model NewWeek() => Hope.Mark(Snapshot.Empty(new Model(Problem, Correction))).Model;
}

/// <summary>A way to solve the stages of the models. One instance makes one plan.</summary>
internal abstract class StageSolver
{
    /// <summary>The name that commands take and plans show.</summary>
    public abstract string Name { get; }

    /// <summary>The steps that the first stage made.</summary>
    public long? Steps { get; protected set; }

    /// <summary>Whatever of the problem or the options it cannot honour.</summary>
    public virtual IEnumerable<Fault> Objections(Stage stage) => [];

    /// <summary>Whether its first stage returns routed tours that fit, so that nothing will need mending.</summary>
    public virtual bool Fits(Stage stage) => stage.KnowsTours;

    /// <summary>
    /// The first stage, or the whole of model V. The tours may be unordered and overfull; in model II their days
    /// mean nothing.
    /// </summary>
    public abstract IReadOnlyList<Tour> Assign(Stage stage, Lazy<ITravelEstimator> estimator);

    /// <summary>
    /// The second stage, on a problem of one operator and their caseload: timed tours of least travel, or null where
    /// none were found that fit. Several threads may call it at once.
    /// </summary>
    public abstract IReadOnlyList<Tour>? Route(Stage stage, IReadOnlyList<Tour> tours, bool moveDays);

    /// <summary>What it has proven about the finished plan.</summary>
    public virtual Proof? Prove(Plan plan, bool mended) => null;
}

using Hhc.Planning.Live;

namespace Hhc.Services.Intake.Dashboard.Board;

/// <summary>Whom to phone about a run of changes. A visit that ends where it began has not changed.</summary>
internal sealed class CallList
{
    /// <param name="changes">Oldest first.</param>
    /// <param name="policy">Says how far ahead people are told, and how exactly.</param>
    /// <param name="now">The district's local time.</param>
    public CallList(IEnumerable<PlanChange> changes, Policy policy, DateTime now)
    {
        var today = DateOnly.FromDateTime(now);
        PlanChange[] net =
        [
            .. changes.Where(change => change.Visit is not null).GroupBy(change => change.Visit)
                .Select(run => run.Last() with
                {
                    FromDate = run.First().FromDate,
                    FromStart = run.First().FromStart,
                    FromOperator = run.First().FromOperator,
                })
                .Where(change => Differs(change, 1) && (change.FromDate >= today || change.ToDate >= today))
                .OrderBy(change => (change.FromDate ?? change.ToDate, change.FromStart ?? change.ToStart)),
        ];

        // Whoever is seen tomorrow expects it, even where the notice is shorter than that.
        bool IsNear(DateOnly? date, double? start) =>
            date <= today.AddDays(1) || start - date?.MinutesTo(now) <= 60 * policy.NoticeHours;
        ILookup<bool, PlanChange> isUrgent = net.ToLookup(change => Differs(change, policy.ToldMinutes)
            && (IsNear(change.FromDate, change.FromStart) || IsNear(change.ToDate, change.ToStart)));
        Patients = isUrgent[true].ToLookup(change => change.Patient);
        Staff = isUrgent[true]
            .SelectMany(change => new[] { change.FromOperator, change.ToOperator }.OfType<string>().Distinct(), Pair)
            .ToLookup(one => one.Operator, one => one.Change);
        Others = [.. isUrgent[false]];

        static (PlanChange Change, string Operator) Pair(PlanChange change, string op) => (change, op);
    }

    /// <summary>By id, whoever's visit is soonest first.</summary>
    public ILookup<string, PlanChange> Patients { get; }

    /// <inheritdoc cref="Patients"/>
    public ILookup<string, PlanChange> Staff { get; }

    /// <summary>The changes that are small, or far enough ahead.</summary>
    public IReadOnlyList<PlanChange> Others { get; }

    private static bool Differs(PlanChange change, double minutes) => change.FromOperator != change.ToOperator
        || (change.ToOperator is not null
            && (change.FromDate != change.ToDate || Math.Abs(change.ToStart - change.FromStart ?? 0) > minutes));
}

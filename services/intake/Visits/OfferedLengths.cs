using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Visits;

/// <summary>How long one need's visits really take, beside what is ordered.</summary>
/// <param name="Usual">The median of the last visits.</param>
/// <param name="Offered">What to order in its place; null where the order is about right.</param>
internal sealed record OfferedLength(
    string Patient, int Need, string NeedId, double Ordered, double Usual, int Visits, double? Offered = null);

/// <summary>The same over all the patients with one id of need and one ordered length.</summary>
internal sealed record NeedLength(string NeedId, double Ordered, double Usual, int Visits, int Patients);

/// <summary>
/// Lays what the estimator has learned of visits' lengths beside the orders. It changes none of them.
/// </summary>
internal static class OfferedLengths
{
    private const double Step = 5;
    private const double LeastShare = 0.1;

    public static IEnumerable<OfferedLength> Of(DistrictView view) =>
        from learned in view.Learning?.Lengths ?? []
        join patient in view.Problem.Patients on learned.Patient equals patient.Id
        from need in patient.Needs.Index()
        where need.Item.KeyAt(need.Index) == learned.NeedId
        let ordered = need.Item.Minutes
        let enough = Math.Ceiling(learned.Enough / Step) * Step
        let differs = Math.Abs(learned.Usual - ordered) >= Math.Max(Step, LeastShare * ordered) && enough != ordered
            && enough < ordered == learned.Usual < ordered
        select new OfferedLength(
            patient.Id, need.Index, learned.NeedId, ordered, learned.Usual, learned.Visits, differs ? enough : null);

    public static IEnumerable<NeedLength> ByNeed(IEnumerable<OfferedLength> lengths) =>
        from length in lengths
        group length by (length.NeedId, length.Ordered) into alike
        let usual = alike.Select(one => one.Usual).Order().ToArray()
        orderby usual.Length descending
        select new NeedLength(
            alike.Key.NeedId, alike.Key.Ordered, usual[(usual.Length - 1) / 2],
            alike.Sum(one => one.Visits), usual.Length);
}

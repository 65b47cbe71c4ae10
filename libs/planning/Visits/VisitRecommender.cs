using Hhc.Planning.Assignment;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>Ranks operators for a patient's first role, each with the best that is left for the other roles.</summary>
internal static class VisitRecommender
{
    public static Recommendations Rank(CareWeek week, Tour[] tours, int patient, int most)
    {
        var reasons = new VisitReasons(week);
        Rota rota = KeptTours.Load(week, new StartingPoint(tours, Freedom.All), _ => true);
        var balance = new Balance(rota);
        balance.Reset(rota.Tariff.Prices.Width(AssignmentStage.AdmissionCooling));
        var placer = new CarePlacer(rota, balance, new Rng(0));
        placer.Candidates.AreAll = true;

        Mark before = rota.Mark();
        List<(double Cost, int Operator, List<Insertion> Insertions)> found = [];
        foreach (int op in week.Week.Patients[patient].IsServable ? week.Cares[patient].Roles[0].Crew.Operators : [])
        {
            if (placer.Place(patient, double.PositiveInfinity, op) is var cost and < double.PositiveInfinity)
            {
                found.Add((cost, op, []));
                rota.InsertionsSince(before, found[^1].Insertions);
                rota.RollBack(before);
            }
        }

        Recommendation[] options =
        [
            .. found.OrderBy(each => each.Cost).Take(most)
                .Select(each => Describe(rota, each.Operator, each.Insertions)),
        ];
        return new Recommendations(options, options.Length > 0 ? null : reasons.Explain(rota)[^1]);
    }

    private static Recommendation Describe(Rota rota, int op, List<Insertion> insertions)
    {
        Problem problem = rota.Care.Week.Problem;
        Mark before = rota.Mark();
        insertions.ForEach(each => rota.Insert(each.Visit, each.After));
        HashSet<string> team = [.. insertions.Select(each => problem.Operators[rota.OperatorOf(each.Visit)].Id)];
        var option = new Recommendation(
            problem.Operators[op].Id,
            [.. insertions.Select(each => problem.Days[each.Visit % rota.Care.Days]).Distinct().Order()],
            Ticks.ToMinutes(rota.Totals.Travel - before.Totals.Travel),
            rota.UtilizationOf(op),
            [.. VisitTimetable.Of(rota).Where(tour => team.Contains(tour.Operator))]);
        rota.RollBack(before);
        return option;
    }
}

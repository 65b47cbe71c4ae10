namespace Hhc.Planning.Engine;

/// <summary>The ways to take one patient in, with nobody else's days changed.</summary>
internal static class Options
{
    /// <summary>The best days with each operator who could take the first role, cheapest first.</summary>
    public static IEnumerable<Wish> Rank(Solution solution, Meter meter, Placer placer, PatientTerms patient)
    {
        List<(long Missed, double Cost, Wish Wish)> found = [];
        foreach (int op in patient.IsServable ? patient.Roles[0].Crew.Operators.Where(solution.HasOperator) : [])
        {
            Mark mark = solution.Mark();
            if (placer.Place(patient, asked: new Wish(op)) && solution.Settle() && solution.Sums.Faults == 0
                && patient.Roles[0].Needs.Any(need => solution.FreeOf(need) != 0))
            {
                var wish = new Wish(op, solution.CareOf(patient.Index).Slots);
                found.Add((solution.Sums.Missed, meter.PlainCost + meter.BalanceCost, wish));
            }

            solution.RollBack(mark);
        }

        return found.OrderBy(each => (each.Missed, each.Cost)).Select(each => each.Wish);
    }
}

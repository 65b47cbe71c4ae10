using Hhc.Planning.Engine;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Assignment;

/// <summary>
/// Prices what an admission will cost once today's patients have gone. A patient keeps their operator, so the detour
/// in today's tours is not all: a newcomer far from the rest of a caseload draws it apart, and plain care given to
/// skilled staff takes room that only they have.
/// </summary>
internal static class Foresight
{
    /// <summary>For each visit, times the mean way to the nearer half of the operator's patients.</summary>
    private const double Apartness = 2;

    /// <summary>For each minute of care by an operator above the patient's level.</summary>
    private const double Overskill = 0.3;

    /// <summary>Gives the patients who have never had a visit a fee with each operator.</summary>
    public static void Lean(Snapshot snapshot, IEnumerable<int> patients)
    {
        Model model = snapshot.Model;
        Lazy<Site[][]> caseloads = new(() => Array.ConvertAll(model.Operators, op => snapshot.CaseloadOf(op.Index)
            .SelectMany(tour => tour.Needs, (_, need) => model.Needs[need].Patient).Distinct()
            .Select(patient => model.Sites[patient]).DefaultIfEmpty(op.Site).ToArray()));
        foreach (PatientTerms patient in patients.Select(patient => model.Patients[patient])
            .Where(patient => patient.Usual == Model.Nobody && snapshot.VisitsOf[patient.Index] == 0))
        {
            Patient person = model.Problem.Patients[patient.Index];
            double[] ways =
                Array.ConvertAll(model.Operators, op => MeanWay(op.Map, patient.Site, caseloads.Value[op.Index]));
            foreach (NeedTerms need in patient.Needs)
            {
                Need ordered = person.Needs[need.Index];
                double[] fees = Array.ConvertAll(model.Operators, op => (Apartness * ways[op.Index])
                    + (op.Skill > Math.Max(patient.Skill, ordered.Skill) ? Overskill * need.Service : 0));

                // The best of the cheapest pays no fee, so none ever outweighs a wish or a price that users set.
                double least = need.Crew.Operators
                    .OrderBy(op => model.Problem.Policy.Costs.OfVisit(model.Problem.Operators[op], person, ordered))
                    .ThenBy(op => fees[op]).Select(op => fees[op]).FirstOrDefault();
                need.Leaning = Array.ConvertAll(fees, fee => (long)Math.Clamp(fee - least, 0, Tariff.MostLeaning));
            }

            model.Tariff.Lean();
        }
    }

    private static double MeanWay(TravelMap map, Site home, Site[] others) => others
        .Select(other => Ticks.Duration((map.Minutes(home, other) + map.Minutes(other, home)) / 2))
        .Order().Take((others.Length + 1) / 2).Average();
}

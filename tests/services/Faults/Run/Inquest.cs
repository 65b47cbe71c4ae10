using System.Text.Json.Nodes;
using Hhc.Planning;
using Hhc.Services.Tests.Rig;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>
/// Judges a district by the feed's own record of it, which takes nothing from the services but their revision numbers.
/// Each method gives what it finds wrong.
/// </summary>
internal sealed class Inquest(Feed feed)
{
    public IEnumerable<string> OfPlans(IReadOnlyList<Answer> versions)
    {
        Dictionary<string, string> operators = [];
        using IEnumerator<(long Revision, Problem[] Candidates)> states = States().GetEnumerator();
        states.MoveNext();
        foreach ((int index, Answer answer) in versions.Index())
        {
            string name = $"{feed.District}, version {index + 1}";
            long revision = answer.Revision;
            while (states.Current.Revision < revision && states.MoveNext())
            {
            }

            if ((long)answer.Json["version"]! != index + 1 || states.Current.Revision != revision)
            {
                yield return $"{name} is out of order, at revision {revision}.";
                yield break;
            }

            Plan plan = answer.Plan;
            CheckResult[] results = [.. states.Current.Candidates.Select(then => PlanChecker.Check(then, plan))];
            if (!results.Any(result => result.IsLawful))
            {
                yield return $"{name} breaks a rule. {results[0].BrokenRules[0]}";
            }

            foreach (UnassignedPatient left in plan.Unassigned)
            {
                yield return $"{name} leaves out {left.Patient}.";
            }

            foreach ((string patient, string op) in
                plan.Tours.SelectMany(tour => tour.Stops.Select(stop => (stop.Patient, tour.Operator))))
            {
                if (operators.GetValueOrDefault(patient, op) != op)
                {
                    yield return $"{name} moves {patient} from {operators[patient]} to {op}.";
                }

                operators[patient] = op;
            }
        }
    }

    /// <summary>Waits until the plan and the model have taken in the last write, and throws if they never do.</summary>
    public async Task<IEnumerable<string>> OfEndAsync(ApiClient door)
    {
        string district = feed.District;
        Problem expected = States().Last().Candidates[0];
        string[] tours =
        [
            .. feed.Rounds.SelectMany(round => round.Orders[0]).Where(one => one.Patient is null)
                .Select(one => one.Body!),
        ];
        Plan plan = (await door.PlanAsync(district, feed.Revision)).Plan;
        JsonNode status = (await Eventually.SeenAsync(
            () => door.GetAsync($"{district}/status"), seen => (int?)seen.Json["toursLearned"] >= tours.Length)).Json;
        Problem final = await door.ProblemAsync(district);
        int lost = tours.Length == 0
            ? 0
            : (int)(await door.PostAsync($"{district}/tours", string.Join('\n', tours))).Success().Json["added"]!;

        (bool Holds, string Otherwise)[] facts =
        [
            ((long)status["revision"]! == feed.Revision, $"is at revision {status["revision"]}, not {feed.Revision}"),
            (Texts(final).SequenceEqual(Texts(expected)), "has other patients than were acknowledged"),
            (lost == 0, $"has lost {lost} tours"),
            ((int)status["toursLearned"]! == tours.Length, "has learned from a tour twice"),
            (PlanChecker.Check(expected, plan).IsLawful, "is not covered by its plan"),
        ];
        return facts.Where(fact => !fact.Holds).Select(fact => $"In the end, {district} {fact.Otherwise}.");

        static IEnumerable<string> Texts(Problem problem) => problem.Patients.Select(ApiClient.JsonOf).Order();
    }

    private IEnumerable<(long Revision, Problem[] Candidates)> States()
    {
        Problem before = feed.First;
        yield return (1, [before]);
        foreach (Round round in feed.Rounds)
        {
            for (int made = 1; made < round.Orders[0].Length; made++)
            {
                yield return (round.After + made, [.. round.Orders.Select(order => With(before, order[..made]))]);
            }

            yield return (round.After + round.Orders[0].Length, [before = With(before, round.Orders[0])]);
        }

        static Problem With(Problem problem, Write[] writes) => problem with
        {
            Patients = [.. writes.Aggregate(problem.Patients.AsEnumerable(), (all, write) => write.Apply(all))],
        };
    }
}

namespace Hhc.Planning.Ahead;

/// <summary>A change to a district that is only being considered.</summary>
internal sealed record Scenario
{
    /// <summary>The ids of operators who leave. Their pins go with them.</summary>
    public IReadOnlyList<string> Without { get; init; } = [];

    /// <summary>The ids of operators who each get a colleague on the same terms.</summary>
    public IReadOnlyList<string> Another { get; init; } = [];

    /// <summary>Hires, or present staff on other terms.</summary>
    public IReadOnlyList<Operator> Operators { get; init; } = [];

    /// <summary>Newcomers, or present patients with other needs.</summary>
    public IReadOnlyList<Patient> Patients { get; init; } = [];

    public IReadOnlyList<Absence> Absences { get; init; } = [];

    /// <summary>So many more synthetic patients, as a share of today's.</summary>
    public double Growth { get; init; }

    /// <summary>Null for today's.</summary>
    public Policy? Policy { get; init; }

    /// <summary>Whether patients may change operator, today and in the scenario alike.</summary>
    public bool Reassign { get; init; }

    /// <summary>
    /// The district as it would be, which is yet to be validated. What the scenario lists comes first in each list, so
    /// the path of a fault is also its path here.
    /// </summary>
    /// <param name="problem">A valid problem that has the operators who are named.</param>
    /// <param name="today">Of a dated district with a past: people then come and go from tomorrow. Else null.</param>
    /// <param name="seed">Chooses the synthetic patients.</param>
    public Problem ApplyTo(Problem problem, DateOnly? today, int seed)
    {
        DateOnly? from = today?.AddDays(1);
        Dictionary<string, Operator> staff = problem.Operators.ToDictionary(op => op.Id);
        HashSet<string> cared = [.. problem.Patients.Select(patient => patient.Id)];
        Problem staying = problem.Among(problem.Operators.Where(op => !Without.Contains(op.Id)), problem.Patients);
        Problem named = problem with
        {
            Operators = [.. problem.Operators, .. Operators],
            Patients = [.. problem.Patients, .. Patients],
        };
        int more = (int)Math.Round(Growth * problem.Patients.Count);

        // Those who have begun stay on the books, with the visits that they have made.
        Operator[] leaving =
        [
            .. Without.Distinct().Select(id => staff[id]).Where(op => today >= (op.Starts ?? DateOnly.MinValue))
                .Select(op => op with { Ends = op.Ends < today ? op.Ends : today }),
        ];
        Absence[] absences =
        [
            .. Absences,
            .. (problem.Absences ?? []).Where(away => staying.Absences!.Contains(away)
                || leaving.Any(op => op.Id == away.Operator)).ExceptBy(Absences.Select(one => one.Key), one => one.Key),
        ];
        return problem with
        {
            Operators =
            [
                .. Operators.Select(op => staff.ContainsKey(op.Id) || op.Ends < from
                    ? op
                    : op with { Starts = op.Starts ?? from }),
                .. staying.Operators.ExceptBy(Operators.Select(op => op.Id), op => op.Id),
                .. leaving,
                .. Another.Zip(
                    named.FreeIds("hire"), (id, own) => problem.Double(staff[id], own) with { Starts = from }),
            ],
            Patients =
            [
                .. Patients.Select(one => cared.Contains(one.Id) || one.Ends < from
                    ? one
                    : one with { Starts = one.Starts ?? from }),
                .. staying.Patients.ExceptBy(Patients.Select(one => one.Id), one => one.Id),
                .. Newcomers.Draw(named, problem.Patients, more, new Random(seed), from),
            ],
            Absences = absences.Length > 0 ? absences : null,
            Policy = Policy ?? problem.StatedPolicy,
        };
    }
}

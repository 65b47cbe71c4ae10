using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>
/// The operators whom a patient pins, prefers or refuses must exist, and the choices must not contradict each other.
/// </summary>
internal sealed class ChoiceRules(Dictionary<string, int> staff, Policy policy, FaultList faults)
{
    public void Check(string path, Patient patient)
    {
        CheckList(path, "prefers", patient.Prefers, patient.Refuses);
        CheckList(path, "refuses", patient.Refuses, null);
        CheckPin(path, patient.Operator, patient);
        if (patient.Needs is { Count: <= Limits.NeedsPerPatient } needs
            && needs.Any(need => need?.Operator is not null))
        {
            CheckNeedPins(path, patient);
        }
    }

    private void CheckList(string path, string key, IReadOnlyList<string>? ids, IReadOnlyList<string>? refused)
    {
        if (ids is null || !faults.AtMost(FaultList.Join(path, key), ids.Count, Limits.Operators, "id"))
        {
            return;
        }

        HashSet<string>? barred = refused?.ToHashSet();
        for (int i = 0; i < ids.Count; i++)
        {
            string at = FaultList.Join(path, $"{key}[{i}]");
            if (faults.Present(at, ids[i]) && IsKnown(at, ids[i], "leave it out") && barred?.Contains(ids[i]) == true)
            {
                faults.Add(at, $"Operator {Quote(ids[i])} is both preferred and refused. Keep one of the two.");
            }
        }
    }

    private void CheckPin(string owner, string? pin, Patient patient)
    {
        if (pin is not null && IsKnown(FaultList.Join(owner, "operator"), pin, "leave the pin out")
            && patient.Refuses?.Contains(pin) == true)
        {
            faults.Add(owner, "operator", $"Operator {Quote(pin)} is both pinned and refused. Keep one of the two.");
        }
    }

    private void CheckNeedPins(string path, Patient patient)
    {
        IReadOnlyList<Need> needs = patient.Needs;
        string?[] pins = [.. needs.Select(need => need?.Operator ?? (need?.Link is null ? patient.Operator : null))];
        bool oneForAll = (patient.Continuity ?? policy.Continuity) == Continuity.Full;
        int most = patient.MaxOperators ?? policy.MaxOperators ?? int.MaxValue;
        for (int i = 0; i < needs.Count; i++)
        {
            if (needs[i]?.Operator is not { } pin)
            {
                continue;
            }

            string at = $"{path}.needs[{i}]";
            CheckPin(at, pin, patient);

            // A clash between two pins of needs is reported at the later one.
            int[] others = [.. Enumerable.Range(0, needs.Count)
                .Where(other => pins[other] is not null && (other < i || needs[other]?.Operator is null))];
            if (oneForAll && needs[i].Link is null
                && others.Where(other => needs[other]?.Link is null).Select(other => pins[other])
                    .FirstOrDefault(other => other != pin) is { } rival)
            {
                faults.Add(at, "operator", $"Is {Quote(pin)}, but another need is pinned to {Quote(rival)}, and with "
                    + "full continuity one operator serves both. Pin one, or give the patient continuity \"need\".");
            }
            else if (others.Any(
                other => pins[other] == pin && LinkRules.Joined(needs, other) == LinkRules.Joined(needs, i)))
            {
                faults.Add(at, "operator", $"Operator {Quote(pin)} is pinned to both parts of a visit for two carers. "
                    + "Pin another operator here, or none.");
            }
            else if (most > 0 && others.Select(other => pins[other]).Append(pin).Distinct().Count() > most)
            {
                faults.Add(at, "operator", $"The pins name more than the {Count(most, "operator")} that maxOperators "
                    + "allows. Raise the patient's maxOperators, or leave a pin out.");
            }
        }
    }

    private bool IsKnown(string path, string id, string otherwise)
    {
        if (staff.ContainsKey(id))
        {
            return true;
        }

        string hint = faults.Hint(id, staff.Keys);
        faults.Add(path, $"No operator has the id {Quote(id)}."
            + (hint.Length > 0 ? hint : $" Use an id from \"operators\", or {otherwise}."));
        return false;
    }
}

namespace Hhc.Planning;

/// <summary>How continuity divides a patient's needs among carers, and what each part asks of its carer.</summary>
internal static class CareParts
{
    /// <summary>The indexes of the needs in each part. The first part has the first need.</summary>
    public static IEnumerable<int[]> Of(Policy policy, Patient patient)
    {
        bool full = policy.ContinuityOf(patient) == Continuity.Full;
        return Enumerable.Range(0, patient.Needs.Count)
            .GroupBy(need => full && patient.Needs[need].Link is null ? 0 : need, (_, part) => part.ToArray());
    }

    /// <summary>The part that has a need; null where the patient has no such need.</summary>
    public static int[]? With(Policy policy, Patient patient, int need) =>
        Of(policy, patient).FirstOrDefault(part => part.Contains(need));

    /// <summary>The pins of one part agree in a valid problem.</summary>
    public static string? PinOf(Patient patient, Need[] part) =>
        part.Select(need => need.Operator).FirstOrDefault(pin => pin is not null)
        ?? (part[0].Link is null ? patient.Operator : null);
}

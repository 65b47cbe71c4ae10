using Hhc.Exchange.Sheets.People;

namespace Hhc.Exchange.Sheets;

/// <summary>The people whom a table of absences or of history may refer to.</summary>
internal sealed record Cast(KnownIds Staff, KnownIds Patients)
{
    /// <summary>The operators whom the same files list, but whose status leaves them out.</summary>
    public KnownIds FormerStaff { get; init; } = new([]);

    public KnownIds FormerPatients { get; init; } = new([]);

    public static Cast Of(Problem? problem) =>
        new(KnownIds.Of(problem?.Operators ?? []), KnownIds.Of(problem?.Patients ?? []));

    public static Cast Of(Problem problem, Listing<Operator> operators, Listing<Patient> patients) =>
        new(KnownIds.Of(problem.Operators).With(operators.Numbers),
            KnownIds.Of(problem.Patients).With(patients.Numbers))
        {
            FormerStaff = new(operators.Gone),
            FormerPatients = new(patients.Gone),
        };
}

namespace Hhc.Services.Intake.Outbox;

/// <summary>
/// Names, addresses, phones, notes and metadata stay in intake. Everything that it sends to another service passes
/// through here.
/// </summary>
internal static class Nameless
{
    public static Patient Of(Patient patient) => patient.WithoutDetails();

    public static Operator Of(Operator op) => op with { Name = null, Address = null, Phone = null, Metadata = null };

    public static Problem Of(Problem problem) => problem with
    {
        Name = null,
        CenterAddress = null,

        // A standing week ignores them: they go with each question about a date.
        Absences = problem.Horizon is null ? null : problem.Absences,
        Operators = [.. problem.Operators.Select(Of)],
        Patients = [.. problem.Patients.Select(Of)],
    };

    public static Edit Of(Edit edit) => edit switch
    {
        DistrictDefined one => one with { Problem = Payload.Of(Of(one.Problem.As<Problem>())) },
        PatientAdmitted one => one with { Patient = Payload.Of(Of(one.Patient.As<Patient>())) },
        PatientChanged one => one with { Patient = Payload.Of(Of(one.Patient.As<Patient>())) },
        OperatorChanged one => one with { Operator = Payload.Of(Of(one.Operator.As<Operator>())) },
        _ => edit,
    };
}

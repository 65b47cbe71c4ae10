namespace Hhc.Services.Intake.Districts;

/// <summary>The district as it was for a plan, whose visits name needs by their place in it.</summary>
internal sealed class Roster(Problem problem)
{
    public Problem Problem => problem;

    public IReadOnlyDictionary<string, Patient> Patients => field ??= problem.Patients.ToDictionary(one => one.Id);
}

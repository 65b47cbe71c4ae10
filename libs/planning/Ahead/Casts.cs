namespace Hhc.Planning.Ahead;

/// <summary>The same district with other people.</summary>
internal static class Casts
{
    /// <summary>Only these people. Pins, wishes and absences that name anyone else are dropped.</summary>
    public static Problem Among(this Problem problem, IEnumerable<Operator> operators, IEnumerable<Patient> patients)
    {
        Operator[] staff = [.. operators];
        HashSet<string?> here = [.. staff.Select(op => op.Id)];
        Patient[] cared = [.. patients.Select(patient => patient.Knowing(here.Contains))];
        HashSet<string?> ids = [.. cared.Select(patient => patient.Id)];
        return problem with
        {
            Operators = staff,
            Patients = cared,
            Absences = problem.Absences?.Where(away => here.Contains(away.Operator) || ids.Contains(away.Patient))
                .ToArray(),
        };
    }

    public static Problem Hiring(this Problem problem, IEnumerable<Operator> hires) =>
        problem with { Operators = [.. problem.Operators, .. hires] };

    /// <summary>The patient with pins and wishes for some operators only.</summary>
    public static Patient Knowing(this Patient patient, Func<string, bool> isKnown)
    {
        string? Pin(string? id) => id is not null && isKnown(id) ? id : null;
        string[]? Known(IReadOnlyList<string>? ids) => ids?.Where(isKnown).ToArray() is [_, ..] rest ? rest : null;
        return patient.Pins().Concat(patient.Prefers ?? []).Concat(patient.Refuses ?? []).All(isKnown)
            ? patient
            : patient with
            {
                Operator = Pin(patient.Operator),
                Prefers = Known(patient.Prefers),
                Refuses = Known(patient.Refuses),
                Needs = [.. patient.Needs.Select(need => need with { Operator = Pin(need.Operator) })],
            };
    }

    public static IEnumerable<string> Pins(this Patient patient) =>
        patient.Needs.Select(need => need.Operator).Append(patient.Operator).OfType<string>().Distinct();

    /// <summary>Whether level, qualifications and refusals let an operator make a need's visits.</summary>
    public static bool Allows(this Policy policy, Operator op, Patient patient, Need need) =>
        policy.LevelOf(patient, need) is var level
        && (policy.Skills == SkillPolicy.Independent ? op.Skill == level : op.Skill >= level)
        && op.IsQualifiedIn(need.Qualifications ?? []) && patient.Refuses?.Contains(op.Id) != true;

    /// <summary>Someone's location in a form that another person can have too.</summary>
    public static Location Shared(this Problem problem, Location location, string owner) =>
        problem.Travel is MatrixTravel ? location.OwnedBy(owner) : location;

    /// <summary>Ids such as hire-1, hire-2, without those that someone has.</summary>
    public static IEnumerable<string> FreeIds(this Problem problem, string stem)
    {
        HashSet<string> taken =
            [.. problem.Operators.Select(op => op.Id), .. problem.Patients.Select(patient => patient.Id)];
        return Enumerable.Range(1, int.MaxValue - 1).Select(number => $"{stem}-{number}")
            .Where(id => !taken.Contains(id));
    }

    /// <summary>Another person who could work as this one does, from the same base.</summary>
    public static Operator Double(this Problem problem, Operator op, string id) => op with
    {
        Id = id,
        Name = null,
        Address = null,
        Phone = null,
        Metadata = null,
        Starts = null,
        Ends = null,
        Home = op.Home is { } home ? problem.Shared(home, op.Id) : null,
        End = op.End is { } end ? problem.Shared(end, op.Id) : null,
    };
}

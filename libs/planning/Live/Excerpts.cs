using Hhc.Planning.Travel;

namespace Hhc.Planning.Live;

/// <summary>As much of a district as it takes to time some of its tours elsewhere.</summary>
internal static class Excerpts
{
    /// <summary>Some of the people, and of a matrix only the rows and columns that they use.</summary>
    public static Problem For(this Problem problem, Operator[] operators, Patient[] patients)
    {
        Problem own = problem with { Operators = operators, Patients = patients, Absences = null };
        if (problem.Travel is not MatrixTravel matrix)
        {
            return own;
        }

        HashSet<string> used = PlacesOf(problem, operators, patients);
        int[] rows = [.. Enumerable.Range(0, matrix.Places.Count).Where(row => used.Contains(matrix.Places[row]))];
        return own with
        {
            Travel = (matrix with { OffRoad = matrix.OffRoad is { } offRoad ? Only(offRoad, used) : null }).With(
                Array.ConvertAll(rows, row => matrix.Places[row]),
                kind => matrix.Table(kind) is { } table && !kind.IsKilometres ? MatrixLayers.Pick(table, rows) : null),
        };
    }

    public static TravelCorrection For(this TravelCorrection correction, Problem excerpt) => correction with
    {
        Operators = Only(correction.Operators, excerpt.Operators.Select(op => op.Id)),
        Patients = Only(correction.Patients, excerpt.Patients.Select(patient => patient.Id)),
    };

    public static HashSet<string> PlacesOf(Problem problem, Operator[] operators, IEnumerable<Patient> patients) =>
    [
        problem.Center.OwnedBy(Problem.CenterPlace).Place!,
        .. operators.Select(op => problem.BaseOf(op).Place!),
        .. operators.Select(op => problem.EndOf(op).Place!),
        .. patients.Select(patient => patient.Location.OwnedBy(patient.Id).Place!),
    ];

    private static Dictionary<string, T> Only<T>(IReadOnlyDictionary<string, T> all, IEnumerable<string> ids) =>
        ids.Where(all.ContainsKey).ToDictionary(id => id, id => all[id]);
}

using Hhc.Planning.Live;

namespace Hhc.Services.Intake.Plans;

/// <summary>
/// Finds what a new plan can differ in from the published one, so that only that is checked and compared.
/// </summary>
internal static class Succession
{
    /// <summary>Null where anything may differ, or so much does that the whole is as quick.</summary>
    /// <param name="then">The district of the published plan.</param>
    /// <param name="before">That plan, which passed the check.</param>
    /// <param name="now">The district of the new plan.</param>
    /// <param name="after">The new plan. The tours that it carries over are the same objects.</param>
    public static Slice? Between(Problem then, Plan before, Problem now, Plan after)
    {
        if (now.Operators.Count < Neighbourhood.FewestOperators || before.Horizon != after.Horizon
            || after.Now < before.Now
            || then with { Patients = now.Patients, Operators = now.Operators, Absences = now.Absences } != now)
        {
            return null;
        }

        Absence[] away = [.. Differing(then.Absences ?? [], now.Absences ?? [])];
        Tour[] tours = before.Tours.Apart(after.Tours);
        HashSet<string> operators =
        [
            .. tours.Select(tour => tour.Operator),
            .. then.Operators.Apart(now.Operators).Select(op => op.Id),
            .. away.Select(one => one.Operator).OfType<string>(),
        ];
        HashSet<string> edited =
        [
            .. then.Patients.Apart(now.Patients).Select(one => one.Id),
            .. away.Select(one => one.Patient).OfType<string>(),
        ];

        // A patient who has moved house changes the legs of every tour that they are on.
        operators.UnionWith(Slice.OperatorsOf(after, edited));
        IEnumerable<string> patients =
        [
            .. edited,
            .. tours.SelectMany(tour => tour.Stops).Select(stop => stop.Patient),
            .. Differing(before.Unassigned, after.Unassigned).Select(one => one.Patient),
            .. Differing(before.Missed.CountBy(one => one), after.Missed.CountBy(one => one))
                .Select(one => one.Key.Patient),
            .. Differing(before.Cancelled, after.Cancelled).Select(one => one.Patient),
            .. Differing(before.Earlier, after.Earlier).Select(one => one.Patient),
        ];
        return 2 * operators.Count > now.Operators.Count
            ? null
            : new Slice(now.Horizon is null ? now : now with { Horizon = after.Horizon }, after, operators, patients);
    }

    private static IEnumerable<T> Differing<T>(IEnumerable<T> one, IEnumerable<T> other) =>
        ReferenceEquals(one, other) ? [] : one.Except(other).Concat(other.Except(one));
}

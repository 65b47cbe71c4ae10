using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// A week with its rules of care compiled. Days here are places among the days planned. Call <c>c</c> on day <c>d</c>
/// is visit <c>c * Days + d</c>, and operator <c>o</c>'s day is tour <c>o * Days + d</c>.
/// </summary>
internal sealed class CareWeek
{
    private readonly Dictionary<(int Level, int Pin, bool[]? Barred), Crew> crews = [];
    private readonly Crew?[] alone;

    /// <summary>For each set of weekdays, the same set as places among the days planned.</summary>
    private readonly int[] placesOf;

    public CareWeek(Week week)
    {
        Problem problem = week.Problem;
        Week = week;
        Days = problem.Days.Count;
        Roads = new Roads(week);
        alone = new Crew[week.Operators.Length];
        placesOf =
        [
            .. Enumerable.Range(0, Pattern.AllDays + 1).Select(weekdays =>
                problem.Days.Select((day, place) => ((weekdays >> (int)day) & 1) << place).Sum()),
        ];
        Carers = [.. week.Operators.Select(op => new Carer(op, problem.Operators[op.Index], problem.Policy.Costs))];
        Cares = new Care[week.Patients.Length];
        for (int patient = 0, calls = 0; patient < Cares.Length; patient++)
        {
            Cares[patient] = CareOf(patient, calls);
            calls += Cares[patient].Calls.Length;
        }

        Calls = [.. Cares.SelectMany(care => care.Calls)];
    }

    public Week Week { get; }

    public int Days { get; }

    public Roads Roads { get; }

    public Carer[] Carers { get; }

    /// <summary>For each patient.</summary>
    public Care[] Cares { get; }

    public Call[] Calls { get; }

    /// <summary>The days on which a pattern has a call, a bit for each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DaysOf(Call call, Pattern pattern) =>
        placesOf[(pattern.Slots >> Pattern.Slot(call.Group, 0)) & Pattern.AllDays];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int WorkingDays(int op) => placesOf[Week.Operators[op].DayBits];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int VisitOf(Call call, int day) => (call.Number * Days) + day;

    /// <summary>A crew of just these operators. Most roles that are kept have one, and share its crew.</summary>
    public Crew CrewOf(int[] operators)
    {
        Crew Made() => new([.. Week.Operators.Select(op => operators.Contains(op.Index))]);
        return operators is [int only] ? alone[only] ??= Made() : Made();
    }

    private Care CareOf(int index, int firstCall)
    {
        Policy policy = Week.Problem.Policy;
        Patient patient = Week.Problem.Patients[index];
        NeedTerms[] stated = Week.Patients[index].Needs;
        var ties = new Ties(patient, [.. stated.Zip(patient.Needs, (terms, need) =>
            terms with { Closes = Ticks.Limit(policy.LatestStart(need)) })]);
        int[]? preferred = patient.Prefers is { Count: > 0 } ids
            ? [.. ids.Where(Week.OperatorIndex.ContainsKey).Select(id => Week.OperatorIndex[id])]
            : null;
        var calls = new Call[stated.Length];
        List<Role> roles = [];
        foreach (int[] part in CareParts.Of(policy, patient))
        {
            var role = new Role(policy.ContinuityOf(patient) == Continuity.None, CrewOf(patient, part));
            role.IsLoose = role.Roves || part.Sum(need => patient.Needs[need].Visits) == 1;
            roles.Add(role);
            foreach (int need in part)
            {
                role.Calls.Add(calls[need] = new Call
                {
                    Number = firstCall + need,
                    Patient = index,
                    Need = need,
                    Group = ties.Groups[need],
                    Terms = ties.Narrowed(need),
                    Due = stated[need].Closes,
                    Links = ties.LinksOf(need, Days),
                    Role = role,
                    Preferred = preferred,
                });
            }
        }

        int most = patient.MaxOperators ?? policy.MaxOperators ?? int.MaxValue;
        bool capBinds = most < (roles[0].Roves ? patient.Visits : roles.Count);
        return new Care(calls, [.. roles], capBinds ? most : int.MaxValue);
    }

    private Crew CrewOf(Patient patient, int[] part)
    {
        Need[] needs = [.. part.Select(need => patient.Needs[need])];
        int pin = CareParts.PinOf(patient, needs) is { } id
            ? Week.OperatorIndex.GetValueOrDefault(id, int.MaxValue)
            : PatientTerms.Nobody;
        (int level, bool[]? barred) = (CareParts.LevelOf(patient, needs[0]), Week.Bars.For(patient, needs));
        if (!crews.TryGetValue((level, pin, barred), out Crew? crew))
        {
            crews[(level, pin, barred)] = crew = new Crew([.. Week.Operators.Select(op =>
                op.Holds(level) && op.DayBits != 0 && (pin == PatientTerms.Nobody || pin == op.Index)
                && barred?[op.Index] != true)]);
        }

        return crew;
    }
}

using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Thesis;

/// <summary>A patient's operator, by index, and week.</summary>
internal readonly record struct Choice(int Operator, Pattern Pattern)
{
    public static Choice None => new(Model.Nobody, default);

    public bool IsMade => Operator != Model.Nobody;

    /// <summary>What coherent tours give each of the week's patients.</summary>
    public static Choice[] In(Model week, IEnumerable<Tour> tours)
    {
        Choice[] choices = [.. week.Patients.Select(_ => None)];
        foreach (Tour tour in tours)
        {
            foreach (Stop stop in tour.Stops)
            {
                ref Choice choice = ref choices[week.PatientIndex[stop.Patient]];
                choice = new Choice(week.OperatorIndex[tour.Operator], choice.Pattern.With(stop.Need, (int)tour.Day));
            }
        }

        return choices;
    }
}

/// <summary>The operators and weeks that skills, pins, patterns and working days leave each patient.</summary>
internal sealed class Choices
{
    private readonly Model week;
    private readonly int[][] operators;
    private readonly Dictionary<(Pattern[] All, int DayBits), Pattern[]> within = [];

    public Choices(Model week)
    {
        this.week = week;
        Dictionary<(Crew Crew, Pattern[] Patterns), int[]> alike = [];
        operators = Array.ConvertAll(week.Patients, patient =>
        {
            var key = (patient.Roles[0].Crew, patient.Patterns);
            return alike.GetValueOrDefault(key) ?? (alike[key] =
                [.. week.Operators.Where(op => op.MayServe(patient) && op.HasDaysFor(patient))
                    .Select(op => op.Index)]);
        });
    }

    /// <summary>In ascending order; empty where nobody may serve the patient.</summary>
    public int[] Operators(int patient) => operators[patient];

    public bool Allows(int patient, int op) => Array.BinarySearch(operators[patient], op) >= 0;

    public Pattern[] Patterns(int patient, int op)
    {
        (Pattern[] all, int days) = (week.Patients[patient].Patterns, week.Operators[op].DayBits);
        if (!within.TryGetValue((all, days), out Pattern[]? patterns))
        {
            within[(all, days)] = patterns = [.. all.Where(pattern => pattern.FallsWithin(days))];
        }

        return patterns;
    }

    /// <summary>One of the weeks that an allowed operator can give the patient.</summary>
    public Choice Draw(int patient, int op, Rng rng)
    {
        Pattern[] patterns = Patterns(patient, op);
        return new Choice(op, patterns[rng.Below(patterns.Length)]);
    }
}

using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>
/// Finds everything that makes a problem meaningless. A patient whom nobody can serve is not among those things:
/// that is a result, which the plan reports.
/// </summary>
internal static class ProblemValidator
{
    public static IReadOnlyList<Fault> Validate(Problem problem)
    {
        var faults = new FaultList();
        if (!IsWholeAndWithinLimits(problem, faults))
        {
            return faults.Faults;
        }

        PersonRules.CheckName("", problem.Name, faults);
        if (problem.Horizon is { } horizon)
        {
            CalendarRules.CheckHorizon(horizon, faults);
        }

        CheckDays(problem.Days, faults);
        PolicyRules.Check(problem.Policy, faults);
        CheckPatterns(problem, faults);
        var places = new TravelRules(problem.Travel, faults);
        places.CheckLocation("center.location", problem.Center, Problem.CenterPlace, problem.CenterAddress);
        TextRules.Check("center", "address", problem.CenterAddress, Limits.NameLength, faults);
        var calendar = new CalendarRules(problem.Horizon, faults);
        Dictionary<string, int> staff = CheckOperators(problem.Operators, places, calendar, faults);
        CheckPatients(problem.Patients, new ChoiceRules(staff, problem.Policy, faults), places, calendar, faults);
        calendar.CheckSize();
        Absences.AbsenceRules.Check(problem, faults);
        return faults.Faults;
    }

    /// <summary>Throws unless the problem is valid.</summary>
    public static void Require(Problem problem)
    {
        if (Validate(problem) is { Count: > 0 } faults)
        {
            throw new InvalidProblemException(faults);
        }
    }

    private static bool IsWholeAndWithinLimits(Problem problem, FaultList faults)
    {
        faults.Present("days", problem.Days);
        faults.Present("travel", problem.Travel);
        faults.Present("policy", problem.Policy);
        if (faults.Present("operators", problem.Operators))
        {
            faults.AtMost("operators", problem.Operators.Count, Limits.Operators, "operator");
        }

        if (faults.Present("patients", problem.Patients))
        {
            faults.AtMost("patients", problem.Patients.Count, Limits.Patients, "patient");
        }

        return faults.Faults.Count == 0;
    }

    private static void CheckDays(IReadOnlyList<Weekday> days, FaultList faults)
    {
        if (days.Count == 0)
        {
            faults.Add("days", "Must name at least one day. Leave it out to plan Mon to Fri.");
        }

        PersonRules.CheckDays("", days, faults);
    }

    private static void CheckPatterns(Problem problem, FaultList faults)
    {
        if (problem.Patterns is not { } rows || !faults.AtMost("patterns", rows.Count, Limits.Patterns, "row"))
        {
            return;
        }

        if (problem.Horizon is not null)
        {
            faults.Add("patterns", "Are weeks that repeat, so they do not go with a \"horizon\". Leave them out, and "
                + "give the needs their \"days\" and \"minGapDays\".");
            return;
        }

        for (int row = 0; row < rows.Count; row++)
        {
            string path = $"patterns[{row}]";
            if (!faults.Present(path, rows[row]))
            {
                continue;
            }

            if (rows[row].Count != problem.Days.Count)
            {
                faults.Add(path, $"Has {Count(rows[row].Count, "level")}, but the problem plans "
                    + $"{Count(problem.Days.Count, "day")}. Give one for each day, with 0 for no visit.");
                continue;
            }

            for (int day = 0; day < rows[row].Count; day++)
            {
                faults.Between("", $"{path}[{day}]", rows[row][day], 0, Limits.Skill);
            }
        }
    }

    private static Dictionary<string, int> CheckOperators(
        IReadOnlyList<Operator> operators, TravelRules places, CalendarRules calendar, FaultList faults)
    {
        Dictionary<string, int> seen = [];
        for (int i = 0; i < operators.Count; i++)
        {
            string path = $"operators[{i}]";
            if (faults.Present(path, operators[i]) && operators[i] is var op)
            {
                CheckUnique("operators", i, op.Id, seen, faults);
                PersonRules.CheckOperator(path, op, faults);
                calendar.Check(path, op);
                if (op.Home is not null)
                {
                    places.CheckLocation($"{path}.home", op.Home, op.Id, op.Address);
                }

                if (op.End is not null)
                {
                    places.CheckLocation($"{path}.end", op.End, op.Id);
                }
            }
        }

        return seen;
    }

    private static void CheckPatients(
        IReadOnlyList<Patient> patients,
        ChoiceRules choices,
        TravelRules places,
        CalendarRules calendar,
        FaultList faults)
    {
        Dictionary<string, int> seen = new(patients.Count);
        for (int i = 0; i < patients.Count && !faults.IsFull; i++)
        {
            string path = $"patients[{i}]";
            if (faults.Present(path, patients[i]) && patients[i] is var patient)
            {
                CheckUnique("patients", i, patient.Id, seen, faults);
                PersonRules.CheckPatient(path, patient, faults);
                places.CheckLocation($"{path}.location", patient.Location, patient.Id, patient.Address);
                calendar.Check(path, patient);
                choices.Check(path, patient);
            }
        }
    }

    private static void CheckUnique(string list, int index, string? id, Dictionary<string, int> seen, FaultList faults)
    {
        if (!string.IsNullOrWhiteSpace(id) && !seen.TryAdd(id, index))
        {
            string advice = list == "patients" ? ", or put one patient's needs together in one entry" : "";
            faults.Add(
                $"{list}[{index}].id",
                $"The id {Quote(id)} is repeated: {list}[{seen[id]}] has it too. Give each its own id{advice}.");
        }
    }
}

using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>Finds uses of the rules of care that are allowed, but cannot be what was meant.</summary>
internal static class CareWarnings
{
    /// <summary>Each is compared with every name held, which is too slow to do for thousands.</summary>
    private const int MostUnheld = 50;

    public static IEnumerable<string> Find(Problem problem) =>
    [
        .. Misspelt(problem),
        .. Unasked(problem),
        .. problem.Operators.Select(OddBreak).OfType<string>(),
        .. problem.Patients.Select(patient => OddDays(problem.Days.Count, patient)).OfType<string>(),
        .. problem.Patients.Select(patient => OddNeed(problem.Policy, patient)).OfType<string>(),
        .. problem.Patients.Select(patient => BackToBack(problem, patient)).OfType<string>(),
    ];

    /// <summary>No patient is named, since a qualification can tell what someone suffers from.</summary>
    private static IEnumerable<string> Misspelt(Problem problem)
    {
        HashSet<string> held = [.. problem.Operators.SelectMany(op => op.Qualifications ?? [])];
        return problem.Patients.SelectMany(patient => patient.Needs).SelectMany(need => need.Qualifications ?? [])
            .Where(name => !held.Contains(name)).Distinct().Take(MostUnheld)
            .Select(name => (Asked: name, Held: Spelling.Nearest(name, held))).Where(pair => pair.Held is not null)
            .Select(pair => $"No operator holds the qualification {Quote(pair.Asked)}, but some hold "
                + $"{Quote(pair.Held!)}. If they are the same, spell them alike, letter case included.");
    }

    /// <summary>A slip in one operator's list keeps that operator from patients whom others still serve.</summary>
    private static IEnumerable<string> Unasked(Problem problem)
    {
        HashSet<string> asked =
            [.. problem.Patients.SelectMany(patient => patient.Needs).SelectMany(need => need.Qualifications ?? [])];
        HashSet<string> met = [.. problem.Operators.SelectMany(op => op.Qualifications ?? []).Where(asked.Contains)];
        ILookup<string, string> byLetters = met.ToLookup(Letters);
        return
            from op in problem.Operators
            from name in op.Qualifications ?? []
            where !asked.Contains(name)
            from meant in byLetters[Letters(name)].Except(op.Qualifications!).Take(1)
            select $"Operator {Quote(op.Id)} holds the qualification {Quote(name)}, but patients need {Quote(meant)}. "
                + "If they are the same, spell them alike, letter case included.";

        // Full-width letters lie at a fixed distance from the plain ones.
        static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)
            .Select(letter => char.ToUpperInvariant(letter is >= '０' and <= 'ｚ' ? (char)(letter - 0xFEE0) : letter)));
    }

    private static string? OddBreak(Operator op) => op.Break switch
    {
        { } rest when rest.After >= LongestWork(op) && rest.After <= rest.Window.To
            && rest.After >= rest.Window.From =>
            $"The break of operator {Quote(op.Id)} is for days of more than {Number(rest.After)} minutes of work, "
            + "which is beyond the capacity: \"after\" is a length of work, not a time of day.",
        { Minutes: < 2 } rest => $"The break of operator {Quote(op.Id)} lasts {Number(rest.Minutes)}: "
            + "its length is in minutes, not hours.",
        _ => null,
    };

    private static double LongestWork(Operator op) => op.Overtime + Enumerable.Range(0, op.Shifts?.Count ?? 1)
        .Select(index => Rota.ShiftOf(op, index)!.Value.Capacity).DefaultIfEmpty(double.PositiveInfinity).Max();

    private static string? OddDays(int days, Patient patient)
    {
        // Orders that follow each other do not add up, and those that are not weekly can take turns.
        Need[] own = [.. patient.Needs.Where(need => need.Link is null)];
        Need[] weekly = Array.FindAll(own, need => need is { Once: false, EveryWeeks: 1 });
        int most = own.Max(need => need.Visits);
        int visits = own.Select(need => need.Starts ?? DateOnly.MinValue).Distinct().Max(
            date => weekly.Sum(need => date < need.Starts || date > need.Ends ? 0 : need.Visits));
        const string Split = "a need falls at most once a day. For several visits a day, give a need for each time "
            + "of day, and set \"visitsPerDay\".";
        int daily = patient.VisitsPerDay;
        string? oddity = most > days ? $"has a need of {most} visits in {Count(days, "day")}, but {Split}"
            : visits > days * daily ? $"needs {visits} visits in {Count(days, "day")}, at most {daily} a day. "
                + $"To allow more, set \"visitsPerDay\" to {(visits + days - 1) / days}."
            : daily > 1 && patient.Needs.Count == 1 ? $"may have {daily} visits a day, but has one need, and {Split}"
            : null;
        return oddity is null ? null : $"Patient {Quote(patient.Id)} {oddity}";
    }

    private static string? OddNeed(Policy policy, Patient patient)
    {
        for (int i = 0; i < patient.Needs.Count; i++)
        {
            Need need = patient.Needs[i];
            string? oddity = need switch
            {
                { MaxLateness: > 0, Window: null, Windows: null } =>
                    "has a maxLateness but no window, so it is never late.",
                { With: not null } when (patient.MaxOperators ?? policy.MaxOperators) == 1 =>
                    "takes a second carer, but maxOperators is 1. Raise it for this patient.",
                { With: { } other } when EndsBefore(policy, need, patient.Needs[other])
                    || EndsBefore(policy, patient.Needs[other], need) =>
                    $"starts together with need {other}, but their windows have no time in common.",
                _ => null,
            };
            if (oddity is not null)
            {
                return $"Need {i} of patient {Quote(patient.Id)} {oddity}";
            }
        }

        return null;
    }

    /// <summary>The shortest tour makes two doses in one call, unless windows or days keep them apart.</summary>
    private static string? BackToBack(Problem problem, Patient patient)
    {
        IReadOnlyList<Need> needs = patient.Needs;
        for (int later = 1; later < needs.Count && patient.VisitsPerDay > 1; later++)
        {
            for (int earlier = 0; earlier < later; earlier++)
            {
                if (MayMeet(needs[earlier], needs[later]))
                {
                    return $"Nothing keeps needs {earlier} and {later} of patient {Quote(patient.Id)} apart, so their "
                        + "visits may be made back to back. Give them windows that do not overlap, or link the later "
                        + "one with \"after\" and a \"gap\".";
                }
            }
        }

        return null;

        bool MayMeet(Need one, Need other) => one.Link is null && other.Link is null
            && !(one.Ends < other.Starts || other.Ends < one.Starts)
            && (one.AllWindows is [] || other.AllWindows is [] || one.AllWindows.Any(
                first => other.AllWindows.Any(second => first.To > second.From && second.To > first.From)))
            && problem.Days.Any(day => one.Days?.Contains(day) != false && other.Days?.Contains(day) != false);
    }

    private static bool EndsBefore(Policy policy, Need one, Need other) =>
        other.AllWindows is [var first, ..] && policy.LatestStart(one) < first.From;
}

namespace Hhc.Planning;

/// <summary>A rule of real home care that the thesis's models leave out.</summary>
internal enum CareRule
{
    SeveralVisitsADay,
    TwoCarers,
    OrderedVisits,
    Qualifications,
    Refusals,
    Preferences,
    NeedPins,
    SoftWindows,
    Breaks,
    Overtime,
    ExternalOperators,
    LevelCosts,
    Continuity,
    PartialService,
    FairObjective,
    WaitingCost,
    IdleCost,
    LateReturns,
    OptionalCare,
    Dates,
    Shifts,
    WeeklyCapacity,
    Rest,
    TourEnds,
    TravelModes,
    SeveralWindows,
    SteadyTimes,
    Priorities,
    Teams,
}

/// <summary>Where a problem uses a rule, as a path into its file.</summary>
internal sealed record RuleUse(CareRule Rule, string Path)
{
    /// <summary>For a sentence such as "cannot honour breaks".</summary>
    public string Name => Rule switch
    {
        CareRule.SeveralVisitsADay => "several visits a day",
        CareRule.TwoCarers => "visits for two carers",
        CareRule.OrderedVisits => "ordered visits",
        CareRule.Refusals => "refused operators",
        CareRule.Preferences => "preferred operators",
        CareRule.NeedPins => "a pin on one need",
        CareRule.SoftWindows => "soft windows",
        CareRule.ExternalOperators => "external operators",
        CareRule.LevelCosts => "costs by level",
        CareRule.Continuity => "continuity of need or none",
        CareRule.PartialService => "serving patients in part",
        CareRule.FairObjective => "the fair objective",
        CareRule.IdleCost => "a cost of idle time",
        CareRule.LateReturns => "late returns",
        CareRule.OptionalCare => "optional care",
        CareRule.WaitingCost => "a cost of waiting",
        CareRule.Dates => "calendar dates",
        CareRule.Shifts => "a list of shifts",
        CareRule.WeeklyCapacity => "a weekly capacity",
        CareRule.Rest => "a rest between days",
        CareRule.TourEnds => "tours that end elsewhere",
        CareRule.TravelModes => "travel by bike or on foot",
        CareRule.SeveralWindows => "several windows",
        CareRule.SteadyTimes => "steady times",
        CareRule.Teams => "continuity of a team",
        _ => Rule.ToString().ToLowerInvariant(),
    };

    /// <summary>Such a rule only narrows who may serve a patient, which every search can be told.</summary>
    public bool OnlyBarsOperators => Rule is CareRule.Qualifications or CareRule.Refusals;
}

/// <summary>Finds the rules that a valid problem uses. A cap on operators binds only beside another of them.</summary>
internal static class CareRules
{
    /// <summary>The first use of each rule.</summary>
    public static IEnumerable<RuleUse> UsedBy(Problem problem) => Uses(problem).DistinctBy(use => use.Rule);

    /// <summary>
    /// Whether the rules tie the tours to each other, or to choices made for the whole week, so that one operator's
    /// cannot be routed or timed again alone.
    /// </summary>
    public static bool TieTours(Problem problem) => Uses(problem).Any(use => !use.OnlyBarsOperators);

    private static IEnumerable<RuleUse> Uses(Problem problem)
    {
        // The horizon stands for the defaults that it brings, and for every field that needs a date.
        Policy policy = problem.StatedPolicy;
        if (problem.Horizon is not null)
        {
            yield return new RuleUse(CareRule.Dates, "horizon");
        }

        if (policy.Continuity != Continuity.Full)
        {
            yield return new RuleUse(
                policy.Continuity == Continuity.Team ? CareRule.Teams : CareRule.Continuity, "policy.continuity");
        }

        if (policy.Steady is not null)
        {
            yield return new RuleUse(CareRule.SteadyTimes, "policy.steady");
        }

        if (policy.Costs.Levels?.Any(cost => cost > 0) == true)
        {
            yield return new RuleUse(CareRule.LevelCosts, "policy.costs.levels");
        }

        if (policy.Serve != ServePolicy.Patient)
        {
            yield return new RuleUse(CareRule.PartialService, "policy.serve");
        }

        if (policy.Objective == Objective.Fair)
        {
            yield return new RuleUse(CareRule.FairObjective, "policy.objective");
        }

        if (policy.Costs.MaxIdle > 0)
        {
            yield return new RuleUse(CareRule.IdleCost, "policy.costs.maxIdle");
        }

        if (policy.Costs.Waiting > 0)
        {
            yield return new RuleUse(CareRule.WaitingCost, "policy.costs.waiting");
        }

        List<(CareRule Rule, string Key)> found = [];
        foreach ((int index, Operator op) in problem.Operators.Index())
        {
            Note(found, op.Break is not null, CareRule.Breaks, "break");
            Note(found, op.Overtime > 0, CareRule.Overtime, "overtime");
            Note(found, op.LateReturn > 0, CareRule.LateReturns, "lateReturn");
            Note(found, op.IsExternal, CareRule.ExternalOperators, "visitCost");
            Note(found, op.Shifts is not null, CareRule.Shifts, "shifts");
            Note(found, op.WeeklyCapacity is not null, CareRule.WeeklyCapacity, "weeklyCapacity");
            Note(found, op.MinRest > 0, CareRule.Rest, "minRest");
            Note(found, op.End is not null, CareRule.TourEnds, "end");
            Note(found, op.Mode != TravelMode.Car, CareRule.TravelModes, "mode");
            foreach ((CareRule rule, string key) in found)
            {
                yield return new RuleUse(rule, $"operators[{index}].{key}");
            }

            found.Clear();
        }

        foreach ((int index, Patient patient) in problem.Patients.Index())
        {
            NotePatient(found, policy, patient);
            foreach ((CareRule rule, string key) in found)
            {
                yield return new RuleUse(rule, $"patients[{index}].{key}");
            }

            found.Clear();
        }
    }

    private static void NotePatient(List<(CareRule, string)> found, Policy policy, Patient patient)
    {
        Note(found, patient.MayHaveSeveralADay, CareRule.SeveralVisitsADay, "visitsPerDay");
        Note(found, patient.Prefers?.Count > 0, CareRule.Preferences, "prefers");
        Note(found, patient.Refuses?.Count > 0, CareRule.Refusals, "refuses");
        Note(found, patient.Continuity is Continuity.Need or Continuity.None, CareRule.Continuity, "continuity");
        Note(found, patient.Continuity is Continuity.Team, CareRule.Teams, "continuity");
        Note(found, patient.SkipCost is not null, CareRule.OptionalCare, "skipCost");
        Note(found, patient.Priority > 1, CareRule.Priorities, "priority");
        for (int index = 0; index < patient.Needs.Count; index++)
        {
            Need need = patient.Needs[index];
            bool soft = need.Window?.To < double.PositiveInfinity && policy.LatenessAllowed(need) > 0;
            Note(found, need.With is not null, CareRule.TwoCarers, "with", index);
            Note(found, need.After is not null, CareRule.OrderedVisits, "after", index);
            Note(found, need.Qualifications?.Count > 0, CareRule.Qualifications, "qualifications", index);
            Note(found, need.Operator is not null, CareRule.NeedPins, "operator", index);
            Note(found, soft, CareRule.SoftWindows, need.MaxLateness is null ? "window" : "maxLateness", index);
            Note(found, need.Windows is not null, CareRule.SeveralWindows, "windows", index);
            Note(found, need.Steady is not null, CareRule.SteadyTimes, "steady", index);
            Note(found, need.Priority > 1, CareRule.Priorities, "priority", index);
        }
    }

    private static void Note(List<(CareRule, string)> found, bool used, CareRule rule, string key, int? need = null)
    {
        if (used)
        {
            found.Add((rule, need is null ? key : $"needs[{need}].{key}"));
        }
    }
}

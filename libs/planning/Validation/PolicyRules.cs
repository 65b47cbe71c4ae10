namespace Hhc.Planning.Validation;

/// <summary>What a policy must satisfy.</summary>
internal static class PolicyRules
{
    public const string CostAdvice = " A cost is in minutes of travel: 2 is as bad as driving 2 minutes.";
    public const string CapAdvice = " Leave it out for no limit.";

    public static void Check(Policy policy, FaultList faults)
    {
        faults.Known("policy", "objective", policy.Objective);
        faults.Known("policy", "skills", policy.Skills);
        faults.Known("policy", "capacity", policy.Capacity);
        faults.Known("policy", "serve", policy.Serve);
        faults.Known("policy", "continuity", policy.Continuity);
        faults.Known("policy", "windows", policy.Windows);
        faults.Known("policy", "model", policy.Model);
        faults.Known("policy", "estimator", policy.Estimator);
        faults.Known("policy", "secondStage", policy.SecondStage);
        faults.Known("policy", "patterns", policy.Patterns);
        faults.Between("policy", "gamma", policy.Gamma ?? 0, 0, 1e6);
        faults.Between("policy", "maxOperators", policy.MaxOperators ?? 1, 1, Limits.Operators, CapAdvice);
        faults.Between("policy", "steady", policy.Steady ?? 0, 0, Limits.ClockMinutes, NeedRules.SteadyAdvice);
        faults.Between("policy", "noticeHours", policy.NoticeHours, 0, Limits.HorizonDays * 24, " It is in hours.");
        faults.Between("policy", "toldMinutes", policy.ToldMinutes, 0, Limits.DayMinutes);
        if (faults.Present("policy.costs", policy.Costs))
        {
            CheckCosts(policy.Costs, faults);
        }
    }

    private static void CheckCosts(Costs costs, FaultList faults)
    {
        void Check(string key, double cost) => faults.Between("policy.costs", key, cost, 0, Limits.Cost, CostAdvice);

        Check("lateness", costs.Lateness);
        Check("maxLateness", costs.MaxLateness);
        Check("overtime", costs.Overtime);
        Check("lateReturn", costs.LateReturn);
        Check("missedBreak", costs.MissedBreak ?? 0);
        Check("maxIdle", costs.MaxIdle);
        Check("unpreferred", costs.Unpreferred);
        Check("waiting", costs.Waiting);
        Check("newFace", costs.NewFace);
        Check("newDay", costs.NewDay);
        if (costs.Levels is { } levels && faults.AtMost("policy.costs.levels", levels.Count, Limits.Skill, "level"))
        {
            for (int i = 0; i < levels.Count; i++)
            {
                Check($"levels[{i}]", levels[i]);
            }
        }
    }
}

using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Engine;

/// <summary>Turns each patient of a problem into needs, roles and patterns.</summary>
internal sealed class PatientCompiler(Model model)
{
    private readonly Policy policy = model.Problem.Policy;
    private readonly PatternCatalog catalog = new(model.Problem);
    private readonly CourseCompiler courses = new(model);
    private int needsSoFar;

    public PatientTerms Compile(int index)
    {
        Patient patient = model.Problem.Patients[index];
        PatientCorrection? learned = model.Correction?.Patients.GetValueOrDefault(patient.Id);
        var needs = new NeedTerms[patient.Needs.Count];
        List<Role> roles = [];
        Continuity continuity = policy.ContinuityOf(patient);
        bool roves = continuity is Continuity.None or Continuity.Team;
        foreach (int[] part in needs.Length == 1 ? [[0]] : CareParts.Of(policy, patient))
        {
            string? pin = CareParts.PinOf(patient, Array.ConvertAll(part, need => patient.Needs[need]));
            NeedTerms[] own = Array.ConvertAll(part, need => needs[need] = Compile(index, need, pin, learned));
            Crew crew = own[0].Crew;
            bool both = policy.Serve == ServePolicy.Patient && !model.IsDated;
            Array.ForEach(own, need => crew = model.Crews.Join(crew, need.Crew, both));
            bool isOneVisit = own is [var only] && (model.IsDated ? patient.Needs[only.Index].Once : only.Visits == 1);
            roles.Add(new Role(own, crew, roves || isOneVisit));
            Array.ForEach(own, need => need.Role = roles[^1]);
        }

        needsSoFar += needs.Length;
        Pattern[] patterns = model.IsDated ? [] : PatternsOf(patient, needs);
        bool hasCourses = courses.IsNeededFor(patient);
        if (hasCourses)
        {
            courses.Compile(patient, needs, patterns);
            Array.ForEach(needs, need => need.Priority = need.Course!.MayWait ? 0 : need.Priority);
        }

        if (needs.Length > 1 || roves || model.IsDated)
        {
            Ties.Bind(patient, needs, model);
        }

        Array.ForEach(needs, need => need.Flag());
        courses.KeepAbsences(patient, needs);
        int visits = patient.Visits;
        int most = patient.MaxOperators ?? policy.MaxOperators ?? int.MaxValue;
        var terms = new PatientTerms
        {
            Index = index,
            Site = model.Map.SiteOf(patient),
            Slowdown = learned?.Slowdown ?? 1,
            Patterns = patterns,
            Needs = needs,
            Roles = [.. roles],
            MostOperators = most < (roves || model.IsDated ? visits : roles.Count) ? most : int.MaxValue,
            Skill = patient.HighestSkill,
            HasCourses = hasCourses,
            SkipFee = patient.SkipCost is { } cost ? (long)Math.Round(cost * Ticks.PerMinute) : null,
            VisitsPerDay = patient.VisitsPerDay,
            NewFace = continuity == Continuity.Team || (model.IsDated && continuity != Continuity.None)
                ? model.Tariff.NewFace
                : 0,
        };

        // On dates a need that is hopeless may still have visits that are told or locked, so only its days are closed.
        terms.GiveUp(
            need => need.Group == NeedTerms.NoGroup || (!model.IsDated && (need.Crew.Operators.Length == 0
                || need.Role.Crew.Operators.Length == 0 || need.Opens > need.Closes)),
            model.IsDated ? ServePolicy.Need : policy.Serve);
        terms.IsPlain = roles.Count == 1 && (!roves || visits == 1) && !patient.MayHaveSeveralADay && !hasCourses
            && Array.TrueForAll(needs, need => need.Group == need.Index && need.Menu.Length == 1);
        return terms;
    }

    private NeedTerms Compile(int patientIndex, int index, string? pin, PatientCorrection? learned)
    {
        Patient patient = model.Problem.Patients[patientIndex];
        Need need = patient.Needs[index];
        Hours[] menu = Hours.Of(policy, need);
        Need leader = need;
        while (leader.Link is { } link)
        {
            leader = patient.Needs[link];
        }

        return new NeedTerms
        {
            Number = needsSoFar + index,
            FirstVisit = (needsSoFar + index) * model.Days,
            Patient = patientIndex,
            Index = index,
            Visits = need.Visits,
            Leads = need.Link is null,
            Service = Ticks.Duration(need.Minutes),
            Opens = menu[0].Opens,
            Due = menu.Max(hours => hours.Due),
            Closes = menu.Max(hours => hours.Closes),
            Menu = menu,
            Priority = patient.PriorityOf(leader),
            Extra = Ticks.Duration(learned?.MinutesByNeed.ElementAtOrDefault(index) ?? 0),
            Margin = Ticks.Duration(learned?.MarginMinutes ?? 0),
            Crew = model.Crews.For(patient, need, pin),
            Preferred = patient.Prefers is { Count: > 0 } ids
                ? [.. ids.Where(model.OperatorIndex.ContainsKey).Select(id => model.OperatorIndex[id])]
                : null,
        };
    }

    /// <summary>
    /// Also numbers the groups. Where no week holds them all and the policy serves in part, as many are kept as one
    /// week does hold: first those that somebody may make, and of these the larger.
    /// </summary>
    private Pattern[] PatternsOf(Patient patient, NeedTerms[] needs)
    {
        Pattern[] patterns = catalog.For(patient);
        List<NeedTerms> leaders = [.. needs.Where(need => need.Leads)];
        if (patterns.Length == 0)
        {
            NeedTerms[] ranked =
                [.. leaders.OrderBy(need => (need.Crew.Operators.Length == 0, -need.Priority, -need.Visits))];
            leaders.Clear();
            foreach (NeedTerms leader in policy.Serve == ServePolicy.Patient ? [] : ranked)
            {
                int[] kept = [.. leaders.Append(leader).Select(need => need.Index)];
                if (kept.Length <= Pattern.MostNeeds && catalog.For(patient, kept) is { Length: > 0 } found)
                {
                    patterns = found;
                    leaders = [.. leaders.Append(leader).OrderBy(need => need.Index)];
                }
            }
        }

        foreach (NeedTerms need in needs)
        {
            need.Group = patient.Needs[need.Index].Link is { } link ? needs[link].Group : leaders.IndexOf(need);
            need.Slot = need is { Leads: true, Group: >= 0 } ? 1UL << Pattern.Slot(need.Group, 0) : 0;
        }

        return patterns;
    }
}

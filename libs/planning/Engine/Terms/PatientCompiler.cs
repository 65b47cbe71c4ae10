using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Engine;

/// <summary>Turns each patient of a problem into needs, roles and patterns.</summary>
internal sealed class PatientCompiler(Model model, Daylight daylight)
{
    private readonly Policy policy = model.Problem.Policy;
    private readonly PatternCatalog catalog = new(model.Problem);
    private int needsSoFar;

    public PatientTerms Compile(int index)
    {
        Patient patient = model.Problem.Patients[index];
        PatientCorrection? learned = model.Correction?.Patients.GetValueOrDefault(patient.Id);
        var needs = new NeedTerms[patient.Needs.Count];
        List<Role> roles = [];
        bool roves = policy.ContinuityOf(patient) == Continuity.None;
        foreach (int[] part in needs.Length == 1 ? [[0]] : CareParts.Of(policy, patient))
        {
            string? pin = CareParts.PinOf(patient, Array.ConvertAll(part, need => patient.Needs[need]));
            NeedTerms[] own = Array.ConvertAll(part, need => needs[need] = Compile(index, need, pin, learned));
            Crew crew = own[0].Crew;
            Array.ForEach(own, need => crew = model.Crews.Join(crew, need.Crew, policy.Serve == ServePolicy.Patient));
            roles.Add(new Role(own, crew, roves));
            Array.ForEach(own, need => need.Role = roles[^1]);
        }

        needsSoFar += needs.Length;
        if (needs.Length > 1 || roves)
        {
            Ties.Bind(patient, needs, policy.Serve, daylight);
        }

        int visits = patient.Visits;
        int most = patient.MaxOperators ?? policy.MaxOperators ?? int.MaxValue;
        var terms = new PatientTerms
        {
            Index = index,
            Site = model.Map.SiteOf(patient),
            Slowdown = learned?.Slowdown ?? 1,
            Patterns = PatternsOf(patient, needs),
            Needs = needs,
            Roles = [.. roles],
            MostOperators = most < (roves ? visits : roles.Count) ? most : int.MaxValue,
            Skill = patient.HighestSkill,
        };
        terms.GiveUp(
            need => need.Group == NeedTerms.NoGroup || need.Crew.Operators.Length == 0
                || need.Role.Crew.Operators.Length == 0 || need.Opens > need.Closes,
            policy.Serve);
        terms.IsPlain = roles.Count == 1 && (!roves || visits == 1) && !patient.MayHaveSeveralADay
            && Array.TrueForAll(needs, need => need.Group == need.Index);
        return terms;
    }

    private NeedTerms Compile(int patientIndex, int index, string? pin, PatientCorrection? learned)
    {
        Patient patient = model.Problem.Patients[patientIndex];
        Need need = patient.Needs[index];
        return new NeedTerms
        {
            Number = needsSoFar + index,
            Patient = patientIndex,
            Index = index,
            Visits = need.Visits,
            Leads = need.Link is null,
            Service = Ticks.Duration(need.Minutes),
            Opens = Ticks.Duration(need.Window?.From ?? 0),
            Due = Ticks.Limit(need.Window?.To ?? double.PositiveInfinity),
            Closes = Ticks.Limit(policy.LatestStart(need)),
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
            NeedTerms[] ranked = [.. leaders.OrderBy(need => (need.Crew.Operators.Length == 0, -need.Visits))];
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
        }

        return patterns;
    }
}

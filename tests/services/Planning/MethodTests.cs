using System.Text;
using Hhc.Formats.Json;

namespace Hhc.Services.Tests.Planning;

public sealed class MethodTests(Embedded host)
{
    [Fact]
    public async Task A_district_is_loaded_and_replanned_by_the_model_and_estimator_of_its_policy()
    {
        Problem problem = Street.TwoEnds();
        Policy policy = problem.Policy with { Model = PlanningModel.III, Estimator = Hhc.Planning.Estimator.Osav };
        Live district = await host.DistrictAsync(problem with { Policy = policy });
        Plan loaded = await district.LawfulPlanAsync();
        await district.PostAsync("patients/w/move", """{"operator": "east"}""");
        await district.PlanAfterAsync(district.PostAsync("patients/e/move", """{"operator": "west"}"""));

        Plan kept = await district.PlanAfterAsync(district.PostAsync("replan", """{"seconds": 1}"""));
        Plan freed =
            await district.PlanAfterAsync(district.PostAsync("replan", """{"seconds": 3, "reassign": true}"""));

        Assert.Equal(("east", "west"), (kept.Operators()["w"], freed.Operators()["w"]));
        Assert.All([loaded, freed], plan => Assert.Equal(("III", "osav"), (plan.Method!.Model, plan.Method.Estimator)));
    }

    [Fact]
    public async Task A_method_that_a_live_district_cannot_honour_is_refused_by_its_field()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        Problem kernel = Street.TwoEnds() with { Policy = new Policy { Estimator = Hhc.Planning.Estimator.Kernel } };

        Answer answer = await district.PutAsync("", Encoding.UTF8.GetString(ProblemJson.ToBytes(kernel)));

        Assert.Equal((400, "policy.estimator"), (answer.Status, Assert.Single(answer.Fields)));
    }
}

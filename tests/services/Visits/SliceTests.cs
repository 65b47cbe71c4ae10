using Hhc.Infra.Storage;
using Hhc.Planning.Generation;
using Hhc.Planning.Plans;
using Hhc.Services.Intake;
using Hhc.Services.Tests.Data;

namespace Hhc.Services.Tests.Visits;

/// <summary>
/// A large district is solved, stored, checked and compared in parts. Here its plans are judged whole.
/// </summary>
public sealed class SliceTests : DatedTest
{
    [Theory]
    [InlineData(null, false)]
    [InlineData(2, true)]
    public async Task Every_version_is_lawful_lists_all_its_changes_and_is_read_back_from_its_steps(
        int? weeks, bool rules)
    {
        Problem town = WeekGenerator.Generate(new WeekRecipe { Patients = 420, Rules = rules });
        town = town with { TimeZone = Zone, Horizon = weeks is null ? null : new Horizon { Weeks = weeks } };
        await StartAsync(town with { Patients = [.. town.Patients.Take(400)] });
        Plan before = await District.LawfulPlanAsync();
        Dictionary<long, byte[]> served = [];

        foreach ((int turn, Patient patient) in town.Patients.Take(400..412).Index())
        {
            Answer answer = await Host.Api.PlanAfterAsync(
                District.Id,
                turn % 4 == 3 ? District.DeleteAsync($"patients/{town.Patients[turn].Id}")
                : turn == 5 && weeks is not null ? District.PutAsync(
                    $"operators/{before.Tours[0].Operator}/absences/{Date(1)}", "{}")
                : District.AdmitAsync(patient));
            Plan plan = await District.LawfulPlanAsync();
            Assert.Equal(PlanDiff.Between(before, plan).Select(Text).Order(), plan.Changes!.Select(Text).Order());
            (before, served[(long)answer.Json["version"]!]) = (plan, answer.Body);
        }

        await Host.StopAsync();
        await Host.InitializeAsync();
        foreach ((long version, byte[] body) in served)
        {
            Assert.Equal(body, (await District.GetAsync($"plans/{version}")).Body);
        }

        IReadOnlyList<Document> stored =
            await Host.Get<IntakeStore>().Documents.ListAsync(KeyRange.Under("plan"), 1000, default);
        IEnumerable<int?> toursOfSteps = stored.TakeLast(10)
            .Select(one => JsonNode.Parse(one.Body)!["value"]!["step"]?["plan"]!["tours"]!.AsArray().Count);
        Assert.InRange(toursOfSteps.Count(tours => tours < before.Tours.Count / 4), 5, 10);
        (await District.PlanAfterAsync(District.AdmitAsync(town.Patients[^1]))).KeepsOperatorsOf(before);
        await District.PlanAfterAsync(District.AdmitAsync(town.Patients[^2] with { Id = Zelda.Id }));
        await District.ErasedAsync(await District.EraseAsync());
        Assert.Empty(StoreBytes.Of(Host.Store).Holding(Zelda.Id));
        await District.LawfulPlanAsync();

        static string Text(PlanChange one) =>
            $"{one.Patient} {one.Kind} {one.Need} {one.Visit} {one.ToOperator} {one.ToStart}";
    }
}

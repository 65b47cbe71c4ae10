using System.Text;
using Hhc.Infra.Districts;
using Hhc.Infra.Hosting;
using Hhc.Infra.Storage;
using Hhc.Services.Intake;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Microsoft.Extensions.Configuration;

namespace Hhc.Services.Tests.Storage;

/// <summary>Two replicas of intake's log on one store.</summary>
public sealed class ChangeLogTests : IDisposable
{
    private readonly Folder folder = new();
    private readonly List<Stores> opened = [];
    private readonly ChangeLog one;
    private readonly ChangeLog other;

    public ChangeLogTests() => (one, other) = (Replica(), Replica());

    [Fact]
    public async Task Racing_replicas_give_each_write_its_own_revision()
    {
        await DefineAsync();
        long[] revisions = await Task.WhenAll(Enumerable.Range(0, 40)
            .Select(index => Task.Run(() => AdmitAsync(index % 2 == 0 ? one : other, $"p{index}"))));

        Assert.Equal(Enumerable.Range(2, 40).Select(number => (long)number), revisions.Order());
        Assert.Equal(40, (await PatientsAsync(Replica())).Length);
    }

    [Fact]
    public async Task Replica_that_slept_through_a_compaction_does_not_reuse_a_dropped_revision()
    {
        await DefineAsync();
        bool slept = false;

        (long revision, _) = await other.AppendAsync("d", "key", _ => [Admission("late")], (_, _) => Sleep(), default);

        Assert.Equal(4, revision);
        Assert.Equal(["a", "b", "late"], await PatientsAsync(Replica()));

        // Between the sleeper's decision on revision 2 and its insert, 2 and 3 are written and dropped.
        void Sleep()
        {
            if (!slept)
            {
                slept = true;
                Task.Run(async () =>
                {
                    await AdmitAsync(one, "a");
                    await one.CompactAsync("d", await AdmitAsync(one, "b"), keep: 0, default);
                }).Wait();
            }
        }
    }

    [Fact]
    public async Task Compaction_leaves_a_discharged_patient_only_in_the_audit_trail()
    {
        await DefineAsync();
        await AdmitAsync(one, "someone-gone");
        await one.AppendAsync("d", "key", _ => [new PatientDischarged("someone-gone")], (_, _) => { }, default);
        await one.CompactAsync("d", await AdmitAsync(one, "stays"), keep: 0, default);

        IReadOnlyList<Document> all = await opened[0].Opened[0].ListAsync(KeyRange.All, 100, default);
        Assert.StartsWith(
            "audit/", Assert.Single(all, one => Encoding.UTF8.GetString(one.Body).Contains("someone-gone")).Key);
        Assert.Equal(["stays"], await PatientsAsync(other));
        Assert.True((await other.CurrentAsync("d", default))!.HasSeen(new PatientDischarged("someone-gone")));
    }

    [Fact]
    public async Task Edits_of_one_change_are_applied_whole_or_not_at_all()
    {
        await DefineAsync();
        Edit[] bad = [Admission("a"), new PatientAdmitted(Payload.Of(Street.At("b", 1) with { Operator = "nobody" }))];

        await Assert.ThrowsAsync<Refusal>(() =>
            one.AppendAsync(
                "d", "key", _ => bad, (_, after) => DistrictWriter.Require(after.State.Problem, null), default));
        await one.AppendAsync("d", "ward-3", _ => [Admission("c"), Admission("d")], (_, _) => { }, default);

        Assert.Equal(["c", "d"], await PatientsAsync(other));
        Change change = Assert.Single(await other.ReadAsync("d", after: 1, default));
        Assert.Equal((2, "ward-3"), (change.Revision, change.By));
        Assert.Equal([(0, 2), (1, 2)], change.Edits.Select(edit => (edit.Part, edit.Parts)));
    }

    public void Dispose()
    {
        opened.ForEach(stores => stores.Dispose());
        folder.Dispose();
    }

    private static PatientAdmitted Admission(string id) => new(Payload.Of(Street.At(id, 1)));

    private static async Task<long> AdmitAsync(ChangeLog log, string id) =>
        (await log.AppendAsync("d", "key", _ => [Admission(id)], (_, _) => { }, default)).Revision;

    private static async Task<string[]> PatientsAsync(ChangeLog log) =>
        [.. (await log.CurrentAsync("d", default))!.State.Problem.Patients.Select(patient => patient.Id)];

    private async Task DefineAsync() => await one.AppendAsync(
        "d", "key", _ => [new DistrictDefined(Payload.Of(Street.Of([])), new ReplanRule())], (_, _) => { }, default);

    private ChangeLog Replica()
    {
        opened.Add(new Stores(
            new Settings(new ConfigurationBuilder().AddCommandLine([$"--HHC_STORE={folder.Path}"]).Build()),
            TimeProvider.System));
        return new ChangeLog(new IntakeStore(opened[^1]), TimeProvider.System);
    }
}

using System.Reflection;
using System.Text;
using System.Text.Json;
using Hhc.Infra.Districts;
using Hhc.Infra.Storage;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Deciding;
using Hhc.Services.Assigner.Estimation;
using Hhc.Services.Estimator;
using Hhc.Services.Intake.Absences;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Audit;
using Hhc.Services.Intake.Dashboard.Sessions;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Plans;
using Hhc.Services.Intake.Webhooks;

namespace Hhc.Services.Tests.Compatibility;

/// <summary>Every kind of document that the release stored, also those that it kept only for a moment.</summary>
public sealed class DocumentSampleTests
{
    /// <summary>What reads each kind today, by database and the first part of the key.</summary>
    private static readonly Dictionary<string, Type> Readers = new()
    {
        ["intake audit"] = typeof(List<AuditEntry>),
        ["intake change"] = typeof(Change),
        ["intake date"] = typeof(DatePlan),
        ["intake district"] = Within<ChangeLog>("Head"),
        ["intake erasure"] = typeof(Dictionary<string, long>),
        ["intake key"] = typeof(string),
        ["intake keys"] = typeof(KeyRing),
        ["intake learning"] = typeof(ModelUpdated),
        ["intake plan"] = typeof(PublishedPlan),
        ["intake restoring"] = typeof(DateTimeOffset),
        ["intake sessions"] = Within<SessionStore>("Session"),
        ["intake snapshot"] = typeof(District),
        ["intake tours"] = typeof(List<CompletedTour>),
        ["intake-pending decided"] = Within<Publisher>("Waiting"),
        ["intake-pending preview"] = typeof(KeptPreview),
        ["intake-pending routed"] = typeof(CaseloadRouted),
        ["assigner assignment"] = Within<AssignmentStore>("Kept"),
        ["assigner edit"] = typeof(Received),
        ["assigner lease"] = Within<Replans>("Lease"),
        ["assigner matrix"] = typeof(TravelTimes),
        ["assigner model"] = typeof(ModelSnapshot),
        ["assigner piece"] = typeof(EventPiece),
        ["assigner purge"] = Within<Purger>("Purge"),
        ["assigner returned"] = typeof(CaseloadReturned),
        ["estimator district"] = typeof(DistrictDescribed),
        ["estimator model"] = typeof(Learned),
        ["estimator piece"] = typeof(EventPiece),
        ["estimator purge"] = Within<Purger>("Purge"),
        ["estimator tours"] = typeof(List<CompletedTour>),
    };

    private static readonly Dictionary<string, Type> AccessReaders = new()
    {
        ["intake keys"] = typeof(KeyRing),
        ["intake sessions"] = Within<SessionStore>("Session"),
        ["intake sign-in-key"] = typeof(string),
        ["intake webhooks"] = typeof(Webhook[]),
        ["intake webhook-dropped"] = typeof(long),
        ["intake webhook-message"] = typeof(Message),
        ["intake webhook-position"] = Within<WebhookCollector>("Position"),
    };

    [Fact]
    public void Every_kind_of_document_is_read_and_written_back_whole() =>
        AssertWhole(Released.Lines("documents.tsv"), Readers);

    [Fact]
    public void So_are_those_of_carers_people_and_webhooks() =>
        AssertWhole(File.ReadLines($"{Child.Root}/tests/services/Recovery/access-1.tsv"), AccessReaders);

    private static void AssertWhole(IEnumerable<string> lines, Dictionary<string, Type> readers)
    {
        ILookup<string, string[]> samples =
            lines.Select(line => line.Split('\t')).ToLookup(row => $"{row[0]} {row[1].Split('/')[0]}");
        MethodInfo parse = typeof(StoredJson).GetMethod(nameof(StoredJson.Parse))!;
        Assert.Equal(readers.Keys.Order(), samples.Select(kind => kind.Key).Order());

        Released.AssertNone(samples.SelectMany(kind => kind.SelectMany(row =>
        {
            Type type = readers[kind.Key];
            var stored = new Document(row[1], 1, Encoding.UTF8.GetBytes(row[2]));
            object? read = parse.MakeGenericMethod(type).Invoke(null, [stored]);
            return Released.Lost(
                JsonNode.Parse(row[2])!["value"],
                JsonSerializer.SerializeToNode(read, type, Payload.Options),
                $"{row[0]} {row[1]} ");
        })));
    }

    private static Type Within<T>(string name) => typeof(T).GetNestedType(name, BindingFlags.NonPublic)
        ?? throw new InvalidOperationException($"Say here what has taken the place of {typeof(T).Name}.{name}.");
}

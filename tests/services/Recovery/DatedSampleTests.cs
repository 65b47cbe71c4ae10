using System.Reflection;
using System.Text.Json;
using Hhc.Infra.Districts;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;
using Hhc.Services.Intake.Plans;
using Hhc.Services.Intake.Visits;
using Hhc.Services.Tests.Compatibility;

namespace Hhc.Services.Tests.Recovery;

/// <summary>The stored forms of dated districts and of large ones, in format 1. The samples are never edited.</summary>
public sealed class DatedSampleTests
{
    private static readonly Dictionary<string, Type> Readers = new()
    {
        ["change"] = typeof(Change),
        ["visit-log"] = typeof(VisitEntry),
        ["visits"] = typeof(RecordedDay),
        ["tours"] = typeof(List<LoggedTour>),
        ["plan"] = typeof(PlanShelf).GetNestedType("Shelved", BindingFlags.NonPublic)!,
        ["assignment"] = typeof(AssignmentStore).GetNestedType("Kept", BindingFlags.NonPublic)!,
        ["page"] = typeof(PageStore).GetNestedType("Page", BindingFlags.NonPublic)!,
    };

    [Fact]
    public void Each_is_read_and_written_back_whole() => Released.AssertNone(
        from line in File.ReadLines($"{Child.Root}/tests/services/Recovery/dated-1.tsv")
        let row = line.Split('\t')
        let read = JsonSerializer.Deserialize(row[1], Readers[row[0]], Payload.Options)
        from lost in Released.Lost(
            JsonNode.Parse(row[1]),
            JsonSerializer.SerializeToNode(read, Readers[row[0]], Payload.Options), $"{row[0]} ")
        select lost);
}

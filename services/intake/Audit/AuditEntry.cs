using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Audit;

/// <summary>Who made one revision of a district, and when. It holds ids, and never a patient's name.</summary>
/// <param name="By">The name of the key or the person.</param>
/// <param name="More">How many further edits there were, in a change too large to list.</param>
internal sealed record AuditEntry(
    long Revision, DateTimeOffset At, string By, IReadOnlyList<AuditedEdit> Edits, int? More = null)
{
    private const int EditsListed = 200;

    public static AuditEntry Of(Change change) => new(
        change.Revision,
        change.At,
        change.By,
        [.. change.Edits.Take(EditsListed).Select(AuditedEdit.Of)],
        change.Edits.Count > EditsListed ? change.Edits.Count - EditsListed : null);
}

/// <summary>What an edit did, and to whom.</summary>
/// <param name="Kind">As in the name of its event, such as "patient-admitted".</param>
internal sealed record AuditedEdit(string Kind, string? Patient = null, string? Operator = null)
{
    private static readonly Dictionary<Type, string> Kinds = typeof(Edit)
        .GetCustomAttributes<JsonDerivedTypeAttribute>()
        .ToDictionary(kind => kind.DerivedType, kind => (string)kind.TypeDiscriminator!);

    /// <summary>Goes by the names of the edit's properties, so that a new kind of edit needs nothing here.</summary>
    public static AuditedEdit Of(Edit edit) =>
        new(Kinds[edit.GetType()], IdIn(edit, nameof(Patient)), IdIn(edit, nameof(Operator)));

    private static string? IdIn(Edit edit, string name) => edit.GetType().GetProperty(name)?.GetValue(edit) switch
    {
        string id => id,
        JsonElement { ValueKind: JsonValueKind.Object } person when person.TryGetProperty("id", out JsonElement id) =>
            id.GetString(),
        _ => null,
    };
}

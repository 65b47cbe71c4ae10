using System.Text.Json.Serialization;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Ahead;

/// <summary>
/// Someone's passage between two districts, as it is stored until it is complete. It is two writes, one to each. Their
/// order makes the time between them safe, and each gives no edits once it has been made, so both can be repeated.
/// </summary>
/// <param name="From">The district that has the person.</param>
/// <param name="To">The one that gets them.</param>
/// <param name="Id">Their id in the first.</param>
/// <param name="NewId">Their id in the second.</param>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(Transfer), "transfer")]
[JsonDerivedType(typeof(Loan), "loan")]
internal abstract record Passage(string From, string To, string Id, string NewId)
{
    /// <summary>The name of the key or the person, for both audit trails.</summary>
    public string By { get; init; } = "";

    public DateTimeOffset At { get; init; }

    /// <summary>The district that is written first, and the other.</summary>
    public abstract (string First, string Second) Order();

    public abstract bool IsComplete(District from, District to);

    /// <summary>Refuses what may not begin.</summary>
    public abstract void Require(District from, District to);

    public abstract IEnumerable<Edit> Begin(District first, District second);

    public abstract IEnumerable<Edit> Finish(District first, District second);

    /// <summary>Takes the first write back, where the second is refused for good.</summary>
    public abstract IEnumerable<Edit> Undo(District first);
}

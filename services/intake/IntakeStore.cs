namespace Hhc.Services.Intake;

/// <summary>Intake's two databases.</summary>
internal sealed class IntakeStore(Stores stores)
{
    public const string DocumentsName = "intake";
    public const string PendingName = "intake-pending";

    /// <summary>
    /// The record: change logs, snapshots, plans and history. Everything else can be made again from it.
    /// </summary>
    public IDocumentStore Documents { get; } = stores.Open(DocumentsName, durable: true);

    /// <summary>The parts of plans that are not whole yet, and previews.</summary>
    public IDocumentStore Pending { get; } = stores.Open(PendingName, durable: false);
}
